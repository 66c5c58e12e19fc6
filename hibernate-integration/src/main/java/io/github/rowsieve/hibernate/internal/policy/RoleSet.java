package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.internal.policy.CheckedPolicy;
import java.util.Set;

/**
 * A set of roles under one policy. It is looked up once for each session, and then compares by
 * identity, so a statement costs the same with any number of roles.
 */
final class RoleSet {
  final Set<String> names;
  final boolean allKnown;
  final boolean seesAll;
  final boolean hasAdministration;

  RoleSet(Set<String> names, CheckedPolicy policy) {
    this.names = names;
    this.allKnown = policy.roles().containsAll(names);
    this.seesAll = policy.hidesNothingFrom(names);
    this.hasAdministration = policy.hasAdministration(names);
  }

  /** For a session with no access. */
  static final RoleSet NONE = new RoleSet();

  private RoleSet() {
    names = Set.of();
    allKnown = true;
    seesAll = false;
    hasAdministration = false;
  }
}
