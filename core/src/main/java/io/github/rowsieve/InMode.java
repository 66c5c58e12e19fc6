package io.github.rowsieve;

import io.github.rowsieve.annotations.Privileged;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Picks the mode of the queries that a method, or a type's methods, run. It takes effect where
 * {@link Privileged} does, and on Spring Data repositories.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface InMode {
  /** The mode, for queries with no keyword or hint of their own. */
  QueryMode value();
}
