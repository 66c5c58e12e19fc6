/**
 * What RowSieve says about its decisions and its policy. Each result reads as text too, whose
 * wording may change.
 */
@NullMarked
package io.github.rowsieve.explain;

import org.jspecify.annotations.NullMarked;
