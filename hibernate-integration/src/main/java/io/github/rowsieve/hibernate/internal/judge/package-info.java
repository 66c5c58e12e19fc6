/**
 * Says whether given rows pass a restriction, in Java or by a query, now or before the commit.
 *
 * <p>May import: access, collection, filter, model, policy, rows, scope, seam, sql, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.judge;

import org.jspecify.annotations.NullMarked;
