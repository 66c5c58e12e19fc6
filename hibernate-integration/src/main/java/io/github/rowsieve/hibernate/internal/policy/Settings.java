package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.internal.policy.Declarations;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** RowSieve's settings, as they were read and checked. */
public record Settings(
    Declarations policy,
    RoleFilesSetting roleFiles,
    QueryMode defaultMode,
    boolean denyUnlisted,
    boolean allowNativeSql,
    boolean severalUnits,
    boolean estimates,
    @Nullable Class<?> revisionClass) {

  /** The policy in code together with the role files, which it reads anew. */
  public Declarations wholePolicy() {
    return roleFiles.addedTo(policy);
  }

  /** Tells by an entity's class and its name in queries whether a policy may protect it. */
  public BiPredicate<Class<?>, String> protectedEntities(Declarations whole) {
    return whole.mayProtect().or((type, name) -> deniesUnlisted(type));
  }

  /** Every query of Envers' joins the revisions, which tell nothing of any row. */
  boolean deniesUnlisted(Class<?> entity) {
    return denyUnlisted && entity != revisionClass;
  }
}
