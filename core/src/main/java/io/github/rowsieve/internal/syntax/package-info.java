/** The parser and its syntax tree. Positions are offsets into the resolved text. Not API. */
@NullMarked
package io.github.rowsieve.internal.syntax;

import org.jspecify.annotations.NullMarked;
