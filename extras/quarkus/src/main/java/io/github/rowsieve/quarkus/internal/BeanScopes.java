package io.github.rowsieve.quarkus.internal;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.MethodScopes;
import io.quarkus.arc.Subclass;
import jakarta.annotation.Priority;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InvocationContext;
import org.jspecify.annotations.Nullable;

/**
 * Opens the scopes that a bean's method asks for, inside its transaction and its security checks.
 */
@MayOpenScopes
@Interceptor
@Priority(Interceptor.Priority.LIBRARY_AFTER)
public class BeanScopes {
  @AroundInvoke
  @Nullable Object open(InvocationContext call) throws Exception {
    Class<?> type = call.getTarget().getClass();
    return MethodScopes.of(
            call.getTarget() instanceof Subclass ? requireNonNull(type.getSuperclass()) : type)
        .call(call.getMethod(), call::proceed);
  }
}
