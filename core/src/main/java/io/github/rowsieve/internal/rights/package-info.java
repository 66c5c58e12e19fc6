/** Finds and reads 1C role files. Nothing here knows the entities. */
@NullMarked
package io.github.rowsieve.internal.rights;

import org.jspecify.annotations.NullMarked;
