/**
 * Makes a select report its forbidden rows, where they are not to be left out.
 *
 * <p>May import: access, filter, model, policy, rows, seam, statement, tree.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.verdict;

import org.jspecify.annotations.NullMarked;
