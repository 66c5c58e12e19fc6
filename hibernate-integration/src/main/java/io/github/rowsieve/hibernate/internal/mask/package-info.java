/**
 * Keeps the masked attributes of loaded objects true to whoever is acting, and reads the stored
 * values that a write must keep.
 *
 * <p>May import: access, filter, judge, model, policy, rows, seam, sql.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.mask;

import org.jspecify.annotations.NullMarked;
