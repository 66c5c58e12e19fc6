package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.internal.policy.Declarations;
import java.util.function.BiPredicate;

/** RowSieve's settings, as they were read and checked. */
public record Settings(
    Declarations policy,
    RoleFilesSetting roleFiles,
    QueryMode defaultMode,
    boolean denyUnlisted,
    boolean allowNativeSql) {

  /** The policy in code together with the role files, which it reads anew. */
  public Declarations wholePolicy() {
    return roleFiles.addedTo(policy);
  }

  /** Tells by an entity's class and its name in queries whether a policy may protect it. */
  public BiPredicate<Class<?>, String> protectedEntities(Declarations whole) {
    return denyUnlisted ? (type, name) -> true : whole.mayProtect();
  }
}
