/**
 * Guards selects.
 *
 * <p>May import: access, execution, filter, judge, mask, model, policy, proxy, result, seam, sql,
 * statement, tree, verdict.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.query;

import org.jspecify.annotations.NullMarked;
