/** RowSieve under Spring Boot. */
@NullMarked
package io.github.rowsieve.spring;

import org.jspecify.annotations.NullMarked;
