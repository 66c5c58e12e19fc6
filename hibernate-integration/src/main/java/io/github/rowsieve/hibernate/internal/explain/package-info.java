/** Answers questions about the policy, and explains its decisions. Nothing here writes. */
@NullMarked
package io.github.rowsieve.hibernate.internal.explain;

import org.jspecify.annotations.NullMarked;
