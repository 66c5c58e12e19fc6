package io.github.rowsieve.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs a test method, or each of a class, in {@code RowSieve.runAs}. The nearest annotation wins.
 * Set-up and tear-down methods run outside it.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(WithAccessExtension.class)
public @interface WithAccess {
  /** The roles of the test's user. */
  String[] roles();

  /**
   * Each is {@code Name = value}. A value is a number, {@code true}, {@code false}, {@code null}, a
   * date such as {@code 2026-01-31}, a UUID, {@code 'text'}, or a list of those in square brackets.
   */
  String[] parameters() default {};
}
