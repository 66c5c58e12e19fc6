package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares roles that have every right on every entity, without rules, and carry Administration. It
 * stands on any entity, or on a package that holds one.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.PACKAGE})
@Repeatable(FullRights.List.class)
public @interface FullRights {
  /** The roles that may do everything. */
  String[] roles();

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.TYPE, ElementType.PACKAGE})
  @interface List {
    /** The repeated annotations. */
    FullRights[] value();
  }
}
