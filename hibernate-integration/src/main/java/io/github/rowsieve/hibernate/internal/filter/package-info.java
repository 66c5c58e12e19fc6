/**
 * Compiles a restriction to a Hibernate filter, and chooses its SQL form.
 *
 * <p>May import: hql, model, seam, sql, tree, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.filter;

import org.jspecify.annotations.NullMarked;
