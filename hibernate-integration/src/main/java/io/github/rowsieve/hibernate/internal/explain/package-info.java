/**
 * Answers why, may-I and what-if, through the same judge as the guards, and writes nothing.
 *
 * <p>May import: access, collection, execution, filter, judge, mask, model, policy, rows, seam,
 * sql.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.explain;

import org.jspecify.annotations.NullMarked;
