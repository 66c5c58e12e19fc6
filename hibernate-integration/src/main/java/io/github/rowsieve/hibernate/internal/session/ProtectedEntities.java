package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.internal.policy.Declarations;
import java.util.function.BiPredicate;

/** Tells which entities a policy protects, before there is a model. */
public final class ProtectedEntities {
  private ProtectedEntities() {}

  /** A test of an entity's class and its name in queries. It reads the role files. */
  public static BiPredicate<Class<?>, String> under(Settings settings) {
    return under(settings, settings.roleFiles().addedTo(settings.policy()));
  }

  static BiPredicate<Class<?>, String> under(Settings settings, Declarations withRoleFiles) {
    return settings.denyUnlisted() ? (type, name) -> true : withRoleFiles.mayProtect();
  }
}
