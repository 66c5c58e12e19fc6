/**
 * Binds a rule's values as the columns that they meet would store them.
 *
 * <p>May import: model, seam.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.value;

import org.jspecify.annotations.NullMarked;
