/** Rule text with positions, and diagnostics that point into it. Not API. */
@NullMarked
package io.github.rowsieve.internal.text;

import org.jspecify.annotations.NullMarked;
