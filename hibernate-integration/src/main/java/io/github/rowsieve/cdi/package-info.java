/** RowSieve under CDI. */
@NullMarked
package io.github.rowsieve.cdi;

import org.jspecify.annotations.NullMarked;
