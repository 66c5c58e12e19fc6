/** Hibernate's mapping model, read into the terms that rules and guards use. Not API. */
@NullMarked
package io.github.rowsieve.hibernate.internal.model;

import org.jspecify.annotations.NullMarked;
