/** One class for each practice that the demo shows. */
@NullMarked
package io.github.rowsieve.sample.practice;

import org.jspecify.annotations.NullMarked;
