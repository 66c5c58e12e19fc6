package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A piece of rule text that rules call as {@code #Name("argument")}. It stands on any entity, or on
 * a package that holds one, and serves the rules of all entities.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.PACKAGE})
@Repeatable(RuleTemplate.List.class)
public @interface RuleTemplate {
  /** The name, with named parameters if it has any: {@code Own} or {@code Own(Field)}. */
  String name();

  /** The rule text that stands in for each call of the template. */
  String text();

  /** The roles that own the template. Empty gives it to all roles. */
  String[] roles() default {};

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.TYPE, ElementType.PACKAGE})
  @interface List {
    /** The repeated annotations. */
    RuleTemplate[] value();
  }
}
