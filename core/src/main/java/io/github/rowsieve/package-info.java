/** Users' access, policies built in code, and RowSieve's exceptions. */
@NullMarked
package io.github.rowsieve;

import org.jspecify.annotations.NullMarked;
