/** RowSieve's entry points for Hibernate ORM. */
@NullMarked
package io.github.rowsieve.hibernate;

import org.jspecify.annotations.NullMarked;
