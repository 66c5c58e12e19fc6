/**
 * Guards bulk inserts, updates and deletes.
 *
 * <p>May import: access, estimate, execution, filter, hql, judge, mask, model, policy, proxy, rows,
 * seam, sql, tree, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.bulk;

import org.jspecify.annotations.NullMarked;
