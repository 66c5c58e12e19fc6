/**
 * Finds the application's providers and listeners among CDI's beans.
 *
 * <p>May import: api, methods, seam.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.cdibeans;

import org.jspecify.annotations.NullMarked;
