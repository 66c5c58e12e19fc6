/**
 * Writes a checked rule as HQL, and has Hibernate translate that to a SQL tree.
 *
 * <p>May import: model, seam, sql, tree, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.hql;

import org.jspecify.annotations.NullMarked;
