/**
 * Guards the inserts, updates, deletes and collection changes of a flush.
 *
 * <p>May import: access, collection, execution, judge, mask, model, policy, proxy, rows, scope,
 * seam, sql.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.write;

import org.jspecify.annotations.NullMarked;
