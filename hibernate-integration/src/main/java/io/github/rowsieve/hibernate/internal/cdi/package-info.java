/**
 * Opens those scopes around the methods of CDI beans.
 *
 * <p>May import: methods.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.cdi;

import org.jspecify.annotations.NullMarked;
