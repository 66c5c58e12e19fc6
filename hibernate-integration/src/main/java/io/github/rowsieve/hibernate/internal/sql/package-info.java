/**
 * Reads SQL text: its tokens, and the tables and columns that it names.
 *
 * <p>May import: nothing.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.sql;

import org.jspecify.annotations.NullMarked;
