/**
 * Holds a session factory's policy, and the filters compiled from it for each set of roles.
 *
 * <p>May import: estimate, filter, model, rows, scope, seam, value.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.policy;

import org.jspecify.annotations.NullMarked;
