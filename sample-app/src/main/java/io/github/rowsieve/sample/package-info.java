/** A small trading application that shows six common ways to restrict rows. */
@NullMarked
package io.github.rowsieve.sample;

import org.jspecify.annotations.NullMarked;
