/**
 * Opens the scopes that annotations ask for around methods.
 *
 * <p>May import: scope.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.methods;

import org.jspecify.annotations.NullMarked;
