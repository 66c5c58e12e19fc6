package io.github.rowsieve.hibernate.internal.session;

import java.util.function.BiPredicate;

/** Tells what a {@link Guard} would protect, where there is none to ask. */
public final class ProtectedEntities {
  private ProtectedEntities() {}

  /** A test of an entity's class and its name in queries. It reads the role files. */
  public static BiPredicate<Class<?>, String> under(Settings settings) {
    return settings.denyUnlisted()
        ? (type, name) -> true
        : settings.roleFiles().addedTo(settings.policy()).mayProtect();
  }
}
