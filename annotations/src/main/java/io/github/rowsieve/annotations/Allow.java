package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Grants rights on an entity, and so protects it. The rules of one role combine with AND, and those
 * of different roles with OR.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Repeatable(Allow.List.class)
public @interface Allow {
  /** The roles that get the rights. */
  String[] roles();

  /** The rights to grant; only READ unless others are listed. */
  Right[] rights() default Right.READ;

  /** The rows that the grant covers. Empty covers every row. */
  String rule() default "";

  /**
   * For UPDATE, what the row must meet once it is changed, in place of {@link #rule}, which then
   * judges only the stored row. Here {@code OLD(field)} is a field's stored value.
   */
  String after() default "";

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface List {
    /** The repeated annotations. */
    Allow[] value();
  }
}
