package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The name that an entity, attribute, enum or enum constant has in 1C. Rules may use it beside the
 * Java name. An entity's name may carry its kind in either language: {@code
 * Справочник.Контрагенты}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD, ElementType.METHOD})
public @interface OneCName {
  /** The name as rules and role files write it. */
  String value();
}
