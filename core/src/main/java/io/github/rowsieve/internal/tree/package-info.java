/** The checked tree: a rule with names bound, types settled and paths made explicit. Not API. */
@NullMarked
package io.github.rowsieve.internal.tree;

import org.jspecify.annotations.NullMarked;
