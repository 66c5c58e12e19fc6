/** Reads 1C role files and resolves their restrictions, with no database. */
@NullMarked
package io.github.rowsieve.rolefile;

import org.jspecify.annotations.NullMarked;
