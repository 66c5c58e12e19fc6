package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares an entity as the totals of a register, whose READ grants and rules it takes over.
 *
 * <p>It holds the dimensions that it has attributes for, of the same name and type; if it marks any
 * with {@link Dimension}, only those. A user whose rule needs another is refused the totals.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface TotalsOf {
  /** The entity that holds the register's movements. */
  Class<?> value();
}
