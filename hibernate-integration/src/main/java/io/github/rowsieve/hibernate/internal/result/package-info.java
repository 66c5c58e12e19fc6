/**
 * Keeps forbidden objects out of the results that Hibernate builds from a select's rows.
 *
 * <p>May import: access, collection, judge, model, policy, proxy, rows, scope, seam.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.result;

import org.jspecify.annotations.NullMarked;
