package io.github.rowsieve.hibernate.internal.methods;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.description.type.TypeDefinition;
import net.bytebuddy.description.type.TypeDescription;
import org.jspecify.annotations.Nullable;

/** Finds which methods of a type's hierarchy override each other, through type arguments too. */
final class Overrides {
  private Overrides() {}

  /** The type, its superclasses and then their interfaces, nearest first. */
  static List<Class<?>> hierarchy(Class<?> type) {
    List<Class<?>> levels = new ArrayList<>();
    for (Class<?> level = type;
        level != null && level != Object.class;
        level = level.getSuperclass()) {
      levels.add(level);
    }
    for (int i = 0; i < levels.size(); i++) {
      Stream.of(levels.get(i).getInterfaces())
          .filter(next -> !levels.contains(next))
          .forEach(levels::add);
    }
    return levels;
  }

  /** Each method with those that it overrides, nearest first. */
  static Collection<List<Method>> of(Class<?> type) {
    Map<String, TypeDefinition> seenFromType = new HashMap<>();
    collect(TypeDescription.ForLoadedType.of(type), seenFromType);
    Map<Object, List<Method>> groups = new LinkedHashMap<>();
    for (Class<?> level : hierarchy(type)) {
      Map<Signature, Signature> substituted = new HashMap<>();
      for (MethodDescription method :
          requireNonNull(seenFromType.get(TypeDescription.ForLoadedType.getName(level)))
              .getDeclaredMethods()) {
        substituted.put(signature(method.asDefined()), signature(method));
      }
      for (Method method : level.getDeclaredMethods()) {
        boolean alone = (method.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) != 0;
        if (!method.isSynthetic()) {
          groups
              .computeIfAbsent(
                  alone ? method : requireNonNull(substituted.get(Signature.of(method))),
                  unused -> new ArrayList<>())
              .add(method);
        }
      }
    }
    return groups.values();
  }

  /** Whether it is one of the methods that every object has, such as {@code toString}. */
  static boolean isObjects(Method method) {
    return Stream.of(Object.class.getDeclaredMethods())
        .map(Signature::of)
        .anyMatch(Signature.of(method)::equals);
  }

  private static void collect(@Nullable TypeDefinition type, Map<String, TypeDefinition> found) {
    if (type != null && found.putIfAbsent(type.asErasure().getName(), type) == null) {
      collect(type.getSuperClass(), found);
      type.getInterfaces().forEach(next -> collect(next, found));
    }
  }

  private static Signature signature(MethodDescription method) {
    return new Signature(
        method.getInternalName(),
        method.getParameters().asTypeList().asErasures().stream()
            .map(TypeDescription::getName)
            .toList());
  }
}
