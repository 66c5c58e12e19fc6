/**
 * Finds the protected tables and used fields in a SQL tree, and the place for each filter.
 *
 * <p>May import: filter, model, policy, seam, sql, tree.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.statement;

import org.jspecify.annotations.NullMarked;
