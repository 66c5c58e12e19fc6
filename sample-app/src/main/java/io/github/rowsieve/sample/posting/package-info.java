/** Posting documents into registers. */
@NullMarked
package io.github.rowsieve.sample.posting;

import org.jspecify.annotations.NullMarked;
