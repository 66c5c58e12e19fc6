package io.github.rowsieve.hibernate.internal.seam;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** A field of Hibernate's that has no accessor. Each is a constant, so start-up resolves it. */
record PrivateField(Field field) {
  PrivateField {
    field.setAccessible(true);
  }

  static PrivateField of(Class<?> owner, String name) {
    try {
      return new PrivateField(owner.getDeclaredField(name));
    } catch (NoSuchFieldException e) {
      throw new NoSuchFieldError(owner.getName() + "." + name);
    }
  }

  @Nullable Object get(Object target) {
    try {
      return field.get(target);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  void set(Object target, @Nullable Object value) {
    try {
      field.set(target, value);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
