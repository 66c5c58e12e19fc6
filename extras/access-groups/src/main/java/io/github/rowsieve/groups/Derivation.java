package io.github.rowsieve.groups;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * Brings the {@link Derived} tables into line with the stored ones, and writes only what differs.
 */
final class Derivation {
  private final Contents contents;
  private final Map<Derived.GrantKey, String> grants = new HashMap<>();
  private final Set<Derived.ExceptionKey> exceptions = new HashSet<>();

  private Derivation(Contents contents) {
    this.contents = contents;
  }

  static void run(Contents contents) {
    Derivation derivation = new Derivation(contents);
    contents.groups.all().forEach(derivation::add);
    derivation.storeGrants();
    derivation.storeExceptions();
  }

  private void add(Stored.Group group) {
    StringJoiner open = new StringJoiner("|", "|", "|");
    for (Stored.Kind kind : contents.kinds.values()) {
      List<Restriction> restrictions =
          Stream.of(group.id, group.profile)
              .filter(holder -> contents.settings.restrictionsOn && kind.switchedOn)
              .flatMap(holder -> Stream.ofNullable(contents.limitsOf(holder).get(kind.name)))
              .map(Stored.Limit::restriction)
              .toList();
      boolean isOpen = restrictions.stream().allMatch(Restriction::allAllowed);
      if (isOpen) {
        open.add(kind.name);
      }
      addExceptions(group.id, kind.name, restrictions, isOpen);
    }
    for (long user : contents.membersOf(group)) {
      contents
          .profiles
          .get(group.profile)
          .roles
          .forEach(role -> grants.put(new Derived.GrantKey(user, role, group.id), open.toString()));
    }
  }

  private void addExceptions(long group, String kind, List<Restriction> all, boolean open) {
    for (long value :
        all.stream().flatMap(restriction -> restriction.exceptions().keySet().stream()).toList()) {
      for (Permission permission : Permission.values()) {
        if (all.stream().allMatch(restriction -> restriction.allows(value, permission)) != open) {
          exceptions.add(new Derived.ExceptionKey(kind, permission.name(), group, value));
        }
      }
    }
  }

  private void storeGrants() {
    for (Derived.Grant stored : contents.all("RsGrant e", Derived.Grant.class)) {
      String openKinds = grants.remove(stored.fact);
      if (openKinds == null) {
        contents.session.remove(stored);
      } else {
        stored.openKinds = openKinds;
      }
    }
    grants.forEach((key, openKinds) -> contents.session.persist(new Derived.Grant(key, openKinds)));
  }

  private void storeExceptions() {
    for (Derived.Exceptional stored : contents.all("RsExceptional e", Derived.Exceptional.class)) {
      if (!exceptions.remove(stored.fact)) {
        contents.session.remove(stored);
      }
    }
    exceptions.forEach(key -> contents.session.persist(new Derived.Exceptional(key)));
  }
}
