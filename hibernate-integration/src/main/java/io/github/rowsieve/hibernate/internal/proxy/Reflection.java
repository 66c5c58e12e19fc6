package io.github.rowsieve.hibernate.internal.proxy;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Calls by reflection, and throws what a direct call would. */
public final class Reflection {
  private Reflection() {}

  public static @Nullable Object invoke(
      Method method, Object target, Object @Nullable ... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw unchecked(e);
    }
  }

  public static <T> T create(Constructor<T> constructor, @Nullable Object... arguments) {
    try {
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(ReflectiveOperationException failure) {
    if (failure.getCause() instanceof Error error) {
      throw error;
    }
    return failure.getCause() instanceof RuntimeException cause
        ? cause
        : new IllegalStateException(failure);
  }
}
