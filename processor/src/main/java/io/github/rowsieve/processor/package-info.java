/** The annotation processor. The compiler finds it by itself. */
@NullMarked
package io.github.rowsieve.processor;

import org.jspecify.annotations.NullMarked;
