package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps roles that may update a row from changing one attribute, or one collection that the entity
 * owns. Another of the user's roles may still allow the change. An insert may set the attribute.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
@Repeatable(ReadOnlyField.List.class)
public @interface ReadOnlyField {
  /** The roles that may not change it. */
  String[] roles();

  /** The stored rows in which they may change it all the same. Empty means none. */
  String unless() default "";

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.FIELD, ElementType.METHOD})
  @interface List {
    /** The repeated annotations. */
    ReadOnlyField[] value();
  }
}
