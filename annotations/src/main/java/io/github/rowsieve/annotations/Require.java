package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A rule that every user must pass, beside the rules of their roles, such as the tenant or an open
 * period. It binds full rights too, and grants nothing. It protects the entity. A privileged scope
 * is exempt.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Repeatable(Require.List.class)
public @interface Require {
  /** The condition that a row must meet. */
  String rule();

  /** The rights that it limits. */
  Right[] rights() default {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE};

  /** A user who has one of these roles is exempt. */
  String[] exceptRoles() default {};

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface List {
    /** The repeated annotations. */
    Require[] value();
  }
}
