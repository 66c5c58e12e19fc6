package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.UserAccess;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What an operation is judged by: privilege, a user's access, or nothing at all. Each enabling of
 * an access is an authority of its own, since its lazy parameters may come out differently.
 */
public final class Authority {
  public static final Authority PRIVILEGED = new Authority(null, null, new LazyValues());
  public static final Authority NOBODY = new Authority(null, null, new LazyValues());

  private final @Nullable UserAccess access;

  /** The policy that the access is under, so that a replacement never splits a statement. */
  private final @Nullable CompiledPolicy rules;

  private final LazyValues lazy;
  private final RoleSet roleSet;

  Authority(@Nullable UserAccess access, @Nullable CompiledPolicy rules, LazyValues lazy) {
    this.access = access;
    this.rules = rules;
    this.lazy = lazy;
    this.roleSet = access == null || rules == null ? RoleSet.NONE : rules.roleSet(access.roles());
  }

  public boolean isPrivileged() {
    return this == PRIVILEGED;
  }

  /** Itself as the one judge of a change; privilege needs none. */
  public List<Authority> asJudges() {
    return isPrivileged() ? List.of() : List.of(this);
  }

  public boolean isNobody() {
    return this == NOBODY;
  }

  public @Nullable UserAccess access() {
    return access;
  }

  public @Nullable CompiledPolicy rules() {
    return rules;
  }

  public Set<String> roles() {
    return roleSet.names;
  }

  RoleSet roleSet() {
    return roleSet;
  }

  boolean hasParameter(String name) {
    return access != null && access.hasParameter(name);
  }

  @Nullable Object parameter(String name) {
    Object value = access == null ? null : access.parameter(name);
    return value instanceof Supplier<?> supplier ? lazy.get(name, supplier) : value;
  }

  /** Whether a new authority would judge exactly as this one has so far. */
  public boolean isSameAs(Authority fresh) {
    return rules == fresh.rules && Objects.equals(access, fresh.access) && lazy.isEmpty();
  }

  public Authority under(CompiledPolicy next) {
    return rules == null || rules == next ? this : new Authority(access, next, lazy);
  }

  public boolean seesAll() {
    return isPrivileged() || roleSet.seesAll;
  }

  public boolean hasAdministration() {
    return roleSet.hasAdministration;
  }
}
