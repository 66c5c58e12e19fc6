package io.github.rowsieve.hibernate.internal.proxy;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Wraps one of Hibernate's wide interfaces where only a method or two must change. */
public final class Forwarding {
  private Forwarding() {}

  /** Stands in for a method. {@code original} calls the wrapped object. */
  public interface Replacement {
    @Nullable Object call(Object[] arguments, Supplier<@Nullable Object> original);
  }

  /** Returns an object that forwards all calls to the target, but for the methods named. */
  public static <T> T wrap(Class<T> type, T target, Map<String, Replacement> replacements) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          Replacement replacement = replacements.get(method.getName());
          if (replacement == null) {
            Object result = Reflection.invoke(method, target, arguments);
            return result == target ? proxy : result;
          }
          return replacement.call(
              arguments == null ? new Object[0] : arguments,
              () -> Reflection.invoke(method, target, arguments));
        };
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
