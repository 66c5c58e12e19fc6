package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Names a row of an entity, for {@code VALUE(Catalog.Name.Row)} in rules. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@Repeatable(PredefinedRow.List.class)
public @interface PredefinedRow {
  /** The name by which rules refer to the row. */
  String name();

  /** The row's id, or its value of {@link #attribute}: a number, string, UUID or enum constant. */
  String key();

  /** A unique attribute to find the row by; by default the id. */
  String attribute() default "";

  /** Holds repeated annotations. */
  @Documented
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface List {
    /** The repeated annotations. */
    PredefinedRow[] value();
  }
}
