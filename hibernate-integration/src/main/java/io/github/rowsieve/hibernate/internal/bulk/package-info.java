/**
 * Guards bulk inserts, updates and deletes.
 *
 * <p>May import: access, execution, filter, hql, judge, mask, model, policy, proxy, rows, seam,
 * sql, tree.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.bulk;

import org.jspecify.annotations.NullMarked;
