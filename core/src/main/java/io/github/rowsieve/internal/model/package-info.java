/** The entity model as rules see it, free of any persistence provider. Not API. */
@NullMarked
package io.github.rowsieve.internal.model;

import org.jspecify.annotations.NullMarked;
