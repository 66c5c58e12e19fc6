/**
 * Walks Hibernate's SQL trees, and changes copies of them.
 *
 * <p>May import: seam, sql.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.tree;

import org.jspecify.annotations.NullMarked;
