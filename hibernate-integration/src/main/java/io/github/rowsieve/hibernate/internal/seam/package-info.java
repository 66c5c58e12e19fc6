/**
 * Holds every use of Hibernate's internal types, private fields and differences between versions.
 *
 * <p>May import: proxy.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.seam;

import org.jspecify.annotations.NullMarked;
