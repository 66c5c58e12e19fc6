package io.github.rowsieve.hibernate.internal.cdi;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.methods.DeclaredScopes;
import jakarta.annotation.Priority;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InvocationContext;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Opens a method's scopes. It comes late, so that the application's interceptors stay outside. */
@InScope
@Interceptor
@Priority(Interceptor.Priority.LIBRARY_AFTER)
public class ScopeInterceptor implements Serializable {
  private static final long serialVersionUID = 1L;

  @AroundInvoke
  @Nullable Object open(InvocationContext call) throws Exception {
    Class<?> type = call.getTarget().getClass();
    while (type.isSynthetic()) {
      type = requireNonNull(type.getSuperclass());
    }
    return DeclaredScopes.of(type).call(call.getMethod(), call::proceed);
  }
}
