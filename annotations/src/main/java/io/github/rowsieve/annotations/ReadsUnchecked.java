package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets the SQL of a mapping read protected tables with no rule applied. On an attribute, that is
 * its formula, column transformer, SQL restriction or filter. On an entity, it is its subselect,
 * SQL restriction or filter.
 *
 * <p>Whoever may read the attribute or the entity then learns what that SQL tells about forbidden
 * rows.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD, ElementType.METHOD})
public @interface ReadsUnchecked {}
