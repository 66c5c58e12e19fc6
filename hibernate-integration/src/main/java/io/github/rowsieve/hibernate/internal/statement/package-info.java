/**
 * The statement guard. Not API.
 *
 * <p>Hibernate's own filters are fixed at start-up, combine with AND, miss some joins and turn the
 * plan cache off, so RowSieve places its filters itself. Each translated select gets a {@code Plan}
 * with a slot for every occurrence of a protected entity. An {@code Execution} fills the slots with
 * the filters of whoever is acting. The SQL is rendered once for each set of filters and values are
 * bound late, so users with the same roles share it. The plan lives in Hibernate's plan cache.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.statement;

import org.jspecify.annotations.NullMarked;
