/**
 * From checked rules to Hibernate filters, and the small queries that apply them to rows. Not API.
 */
@NullMarked
package io.github.rowsieve.hibernate.internal.filter;

import org.jspecify.annotations.NullMarked;
