package io.github.rowsieve.hibernate.internal.methods;

import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;

/** A method's name and erased parameter types. */
record Signature(String name, List<String> parameters) {
  static Signature of(Method method) {
    return new Signature(
        method.getName(), Stream.of(method.getParameterTypes()).map(Class::getName).toList());
  }
}
