/**
 * Renders a statement with the acting user's filters in place, and binds their values.
 *
 * <p>Hibernate's own filters are fixed at start-up, combine with AND, miss some joins and turn the
 * plan cache off, so RowSieve places its filters itself. Each translated select gets a {@code
 * StatementPlan} with a slot for every occurrence of a protected entity. A {@code
 * StatementExecution} fills the slots with the filters of whoever is acting. The SQL is rendered
 * once for each set of filters and values are bound late, so users with the same roles share it.
 * The plan lives in Hibernate's plan cache.
 *
 * <p>May import: access, collection, estimate, filter, judge, model, policy, rows, scope, seam,
 * sql, statement, tree, verdict.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.execution;

import org.jspecify.annotations.NullMarked;
