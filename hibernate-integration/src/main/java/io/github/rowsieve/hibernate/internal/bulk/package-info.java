/**
 * Guards bulk inserts, updates and deletes.
 *
 * <p>May import: access, execution, filter, hql, judge, model, policy, proxy, rows, seam, sql,
 * tree.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.bulk;

import org.jspecify.annotations.NullMarked;
