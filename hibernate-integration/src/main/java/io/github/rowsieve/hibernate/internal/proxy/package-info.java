/**
 * Wraps wide interfaces, so that a wrapper names only the methods that it changes.
 *
 * <p>May import: nothing.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.proxy;

import org.jspecify.annotations.NullMarked;
