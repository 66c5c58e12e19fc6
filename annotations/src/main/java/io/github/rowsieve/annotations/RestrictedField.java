package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A READ rule that applies when a statement uses this attribute. It never grants: each role needs
 * an {@link Allow} for READ too.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
@Repeatable(RestrictedField.List.class)
public @interface RestrictedField {
  /** The roles that the rule binds. */
  String[] roles();

  /** The rows whose attribute may be read. Empty exempts the attribute from {@link OtherFields}. */
  String rule();

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.FIELD, ElementType.METHOD})
  @interface List {
    /** The repeated annotations. */
    RestrictedField[] value();
  }
}
