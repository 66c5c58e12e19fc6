/**
 * From a rule as written to the text that is parsed: comments, templates, the preprocessor. Not
 * API.
 */
@NullMarked
package io.github.rowsieve.internal.resolve;

import org.jspecify.annotations.NullMarked;
