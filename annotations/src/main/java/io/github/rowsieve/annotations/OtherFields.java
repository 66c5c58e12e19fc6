package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A READ rule that applies when a statement uses any attribute, the id included, that has no {@link
 * RestrictedField} for the role. It never grants.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Repeatable(OtherFields.List.class)
public @interface OtherFields {
  /** The roles that the rule binds. */
  String[] roles();

  /** The condition that a row must meet for those attributes to be read. */
  String rule();

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface List {
    /** The repeated annotations. */
    OtherFields[] value();
  }
}
