/**
 * Runs the queries that lock given rows and test them against filters.
 *
 * <p>May import: filter, hql, model, seam, sql, tree, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.rows;

import org.jspecify.annotations.NullMarked;
