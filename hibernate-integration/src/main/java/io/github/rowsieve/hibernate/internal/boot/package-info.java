/** The hooks that Hibernate finds through {@code META-INF/services}. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.boot;

import org.jspecify.annotations.NullMarked;
