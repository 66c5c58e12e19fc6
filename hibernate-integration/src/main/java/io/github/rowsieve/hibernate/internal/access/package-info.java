/**
 * Knows who is acting in a session, and words the denials that they get.
 *
 * <p>May import: filter, hql, model, policy, rows, scope, seam.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.access;

import org.jspecify.annotations.NullMarked;
