package io.github.rowsieve.hibernate.internal.cdi;

import jakarta.enterprise.util.AnnotationLiteral;
import jakarta.interceptor.InterceptorBinding;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Binds {@link ScopeInterceptor} to a method. The extension adds it where annotations ask. */
@InterceptorBinding
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface InScope {
  /** The annotation as an object. */
  final class Literal extends AnnotationLiteral<InScope> implements InScope {
    private static final long serialVersionUID = 1L;
  }
}
