/** The entity-load interceptor: object reads, references to forbidden rows, and caches. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.load;

import org.jspecify.annotations.NullMarked;
