/**
 * Chooses the SQL form of a link rule for a query and a user, from cached estimates.
 *
 * <p>An estimate only picks among forms that allow the same rows, so a wrong or stale one costs
 * time and never decides a row.
 *
 * <p>May import: filter, model, seam, sql, tree, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.estimate;

import org.jspecify.annotations.NullMarked;
