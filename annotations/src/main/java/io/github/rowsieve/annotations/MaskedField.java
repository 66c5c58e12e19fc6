package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes one attribute read as null for some roles, in objects and in every clause of a query.
 * Saving the object leaves the stored value alone. Another of the user's roles may still show the
 * value, and an insert may set it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
@Repeatable(MaskedField.List.class)
public @interface MaskedField {
  /** The roles that do not see it. */
  String[] roles();

  /** The rows in which they see it all the same. Empty means none. */
  String unless() default "";

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.FIELD, ElementType.METHOD})
  @interface List {
    /** The repeated annotations. */
    MaskedField[] value();
  }
}
