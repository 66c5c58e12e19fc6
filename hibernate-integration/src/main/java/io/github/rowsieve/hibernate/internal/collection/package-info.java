/**
 * Tells a collection that a rule has shortened from a whole one.
 *
 * <p>May import: access, model, policy, rows, seam.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.collection;

import org.jspecify.annotations.NullMarked;
