package io.github.rowsieve.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a method, or a class's methods, in a privileged scope, where RowSieve checks nothing. It
 * takes effect on CDI beans, on Spring beans, and on objects from {@code RowSieve.intercepted}; an
 * object made with {@code new} runs as if it were not there.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Privileged {}
