/** RowSieve under Quarkus. */
@NullMarked
package io.github.rowsieve.quarkus;

import org.jspecify.annotations.NullMarked;
