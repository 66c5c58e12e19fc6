/** The checker: from the syntax tree and the entity model to the checked tree. Not API. */
@NullMarked
package io.github.rowsieve.internal.check;

import org.jspecify.annotations.NullMarked;
