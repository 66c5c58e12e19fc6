package io.github.rowsieve.hibernate.internal.seam;

import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.Type;

/**
 * Finds now what the JVM would miss only when a class's code first runs: the methods and fields of
 * Hibernate's that it names, and the abstract methods that it lacks.
 */
final class Linkage {
  private static final int FIELD = 9;
  private static final int INTERFACE_METHOD = 11;

  /** The members that a class declares, each as its name and descriptor. */
  private final Map<Class<?>, Set<String>> members = new HashMap<>();

  Set<String> missingFor(Class<?> type) throws ClassNotFoundException {
    Set<String> missing = new TreeSet<>();
    if (!Modifier.isAbstract(type.getModifiers())) {
      Stream.of(type.getMethods())
          .filter(method -> Modifier.isAbstract(method.getModifiers()))
          .forEach(
              method ->
                  missing.add(
                      "a default for "
                          + method.getDeclaringClass().getName()
                          + "."
                          + method.getName()));
    }
    ClassReader file = new ClassReader(ClassFileLocator.ForClassLoader.read(type));
    char[] buffer = new char[file.getMaxStringLength()];
    for (int index = 1; index < file.getItemCount(); index++) {
      int entry = file.getItem(index);
      int tag = entry == 0 ? 0 : file.readByte(entry - 1);
      if (tag >= FIELD && tag <= INTERFACE_METHOD) {
        String owner = file.readClass(entry, buffer).replace('/', '.');
        int signature = file.getItem(file.readUnsignedShort(entry + 2));
        String name = file.readUTF8(signature, buffer);
        if (!owner.startsWith("java.")
            && !owner.startsWith("[")
            && !has(
                Class.forName(owner, false, type.getClassLoader()),
                name,
                file.readUTF8(signature + 2, buffer))) {
          missing.add(owner + "." + name);
        }
      }
    }
    return missing;
  }

  private boolean has(Class<?> type, String name, String descriptor) {
    return members.computeIfAbsent(type, Linkage::declaredBy).contains(name + descriptor)
        || (!name.equals("<init>")
            && Stream.concat(
                    Stream.ofNullable(type.isInterface() ? Object.class : type.getSuperclass()),
                    Stream.of(type.getInterfaces()))
                .anyMatch(parent -> has(parent, name, descriptor)));
  }

  private static Set<String> declaredBy(Class<?> type) {
    Set<String> declared = new HashSet<>();
    Stream.of(type.getDeclaredMethods())
        .forEach(method -> declared.add(method.getName() + Type.getMethodDescriptor(method)));
    Stream.of(type.getDeclaredConstructors())
        .forEach(
            constructor -> declared.add("<init>" + Type.getConstructorDescriptor(constructor)));
    Stream.of(type.getDeclaredFields())
        .forEach(field -> declared.add(field.getName() + Type.getDescriptor(field.getType())));
    return declared;
  }
}
