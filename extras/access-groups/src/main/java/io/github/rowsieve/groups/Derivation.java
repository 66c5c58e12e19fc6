package io.github.rowsieve.groups;

import jakarta.persistence.EntityManager;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Brings the {@link Derived} tables into line with the stored ones, and writes only what differs.
 */
final class Derivation {
  private final Contents contents;
  private final Set<Derived.GrantKey> grants = new HashSet<>();
  private final Set<Derived.OpenKindKey> openKinds = new HashSet<>();
  private final Set<Derived.ExceptionKey> exceptions = new HashSet<>();

  private Derivation(Contents contents) {
    this.contents = contents;
  }

  static void run(Contents contents) {
    Derivation derivation = new Derivation(contents);
    contents.groups.all().forEach(derivation::add);
    derivation.store(
        "RsGrant",
        Derived.Grant.class,
        Derived.GrantKey.class,
        derivation.grants,
        Derived.Grant::new);
    derivation.store(
        "RsOpenKind",
        Derived.OpenKind.class,
        Derived.OpenKindKey.class,
        derivation.openKinds,
        Derived.OpenKind::new);
    derivation.store(
        "RsExceptional",
        Derived.Exceptional.class,
        Derived.ExceptionKey.class,
        derivation.exceptions,
        Derived.Exceptional::new);
  }

  private void add(Stored.Group group) {
    for (long user : contents.membersOf(group)) {
      contents
          .profiles
          .get(group.profile)
          .roles
          .forEach(role -> grants.add(new Derived.GrantKey(user, role, group.id)));
    }
    for (Stored.Kind kind : contents.kinds.values()) {
      List<Restriction> restrictions =
          Stream.of(group.id, group.profile)
              .filter(holder -> contents.settings.restrictionsOn && kind.switchedOn)
              .flatMap(holder -> Stream.ofNullable(contents.limitsOf(holder).get(kind.name)))
              .map(Stored.Limit::restriction)
              .toList();
      add(group.id, kind.name, restrictions);
    }
  }

  private void add(long group, String kind, List<Restriction> all) {
    boolean open = all.stream().allMatch(Restriction::allAllowed);
    if (open) {
      openKinds.add(new Derived.OpenKindKey(kind, group));
    }
    for (long value :
        all.stream().flatMap(restriction -> restriction.exceptions().keySet().stream()).toList()) {
      for (Permission permission : Permission.values()) {
        if (all.stream().allMatch(restriction -> restriction.allows(value, permission)) != open) {
          exceptions.add(new Derived.ExceptionKey(kind, permission.name(), group, value));
        }
      }
    }
  }

  private <K, F> void store(
      String entity, Class<F> type, Class<K> keyType, Set<K> wanted, Function<K, F> row) {
    EntityManager session = contents.session;
    for (K stored :
        session.createQuery("select e.fact from " + entity + " e", keyType).getResultList()) {
      if (!wanted.remove(stored)) {
        session.remove(session.getReference(type, stored));
      }
    }
    wanted.forEach(key -> session.persist(row.apply(key)));
  }
}
