package io.github.rowsieve.groups;

import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** All stored entities, loaded in one session. */
final class Contents {
  final EntityManager session;
  final Stored.Settings settings;
  final Map<String, Stored.Kind> kinds = new TreeMap<>();
  final Shelf<Stored.User> users;
  final Shelf<Stored.UserGroup> userGroups;
  final Shelf<Stored.Profile> profiles;
  final Shelf<Stored.Group> groups;

  /** By holder, then by kind. */
  private final Map<Long, Map<String, Stored.Limit>> limits = new HashMap<>();

  /** Taking the lock first makes changes take turns, on every node, and each see the one before. */
  Contents(EntityManager session, LockModeType lock) {
    this.session = session;
    settings = session.find(Stored.Settings.class, Stored.Settings.ID, lock);
    all("RsKind e", Stored.Kind.class).forEach(kind -> kinds.put(kind.name, kind));
    users = new Shelf<>("user", all("RsUser e", Stored.User.class));
    userGroups =
        new Shelf<>(
            "user group", all("RsUserGroup e left join fetch e.users", Stored.UserGroup.class));
    profiles =
        new Shelf<>("profile", all("RsProfile e left join fetch e.roles", Stored.Profile.class));
    all("RsGroup e left join fetch e.userGroups", Stored.Group.class);
    groups =
        new Shelf<>("access group", all("RsGroup e left join fetch e.users", Stored.Group.class));
    all("RsLimit e left join fetch e.listed", Stored.Limit.class)
        .forEach(limit -> limitsOf(limit.holder).put(limit.kind, limit));
  }

  <T> List<T> all(String from, Class<T> type) {
    return session.createQuery("select e from " + from, type).getResultList();
  }

  Map<String, Stored.Limit> limitsOf(long holder) {
    return limits.computeIfAbsent(holder, unused -> new TreeMap<>());
  }

  Directory directory() {
    Map<String, Boolean> switches = new TreeMap<>();
    kinds.forEach((name, kind) -> switches.put(name, kind.switchedOn));
    return new Directory(
        settings.restrictionsOn,
        Collections.unmodifiableMap(switches),
        users.all().stream()
            .map(user -> new Directory.User(user.id, user.name, user.blocked))
            .toList(),
        userGroups.all().stream()
            .map(
                group ->
                    new Directory.UserGroup(
                        group.name,
                        group.parent == null ? null : userGroups.get(group.parent).name,
                        users.namesOf(group.users)))
            .toList(),
        profiles.all().stream()
            .map(
                profile ->
                    new Directory.Profile(
                        profile.name,
                        Collections.unmodifiableSet(new TreeSet<>(profile.roles)),
                        restrictionsOf(profile.id)))
            .toList(),
        groups.all().stream()
            .map(
                group ->
                    new Directory.AccessGroup(
                        group.name,
                        profiles.get(group.profile).name,
                        users.namesOf(group.users),
                        userGroups.namesOf(group.userGroups),
                        restrictionsOf(group.id)))
            .toList());
  }

  private Map<String, Restriction> restrictionsOf(long holder) {
    Map<String, Restriction> restrictions = new TreeMap<>();
    limitsOf(holder).forEach((kind, limit) -> restrictions.put(kind, limit.restriction()));
    return Collections.unmodifiableMap(restrictions);
  }

  /**
   * The ids of an access group's users who are not blocked, with those of its user groups at any
   * depth.
   */
  Set<Long> membersOf(Stored.Group group) {
    Set<Long> members = new HashSet<>(group.users);
    for (Stored.UserGroup candidate :
        group.userGroups.isEmpty() ? List.<Stored.UserGroup>of() : userGroups.all()) {
      if (lineageOf(candidate).anyMatch(level -> group.userGroups.contains(level.id))) {
        members.addAll(candidate.users);
      }
    }
    members.removeIf(id -> users.get(id).blocked);
    return members;
  }

  /** A user group and its ancestors. */
  Stream<Stored.UserGroup> lineageOf(Stored.UserGroup group) {
    List<Stored.UserGroup> lineage = new ArrayList<>(List.of(group));
    for (Long parent = group.parent; parent != null; parent = userGroups.get(parent).parent) {
      lineage.add(userGroups.get(parent));
    }
    return lineage.stream();
  }

  boolean someoneHasAny(Set<String> roles) {
    return groups.all().stream()
        .anyMatch(
            group ->
                !Collections.disjoint(profiles.get(group.profile).roles, roles)
                    && !membersOf(group).isEmpty());
  }
}
