/**
 * Knows which entities, tables and columns are protected, and which mappings are admitted.
 *
 * <p>May import: seam, sql.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.model;

import org.jspecify.annotations.NullMarked;
