package io.github.rowsieve.groups;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes the directory, within {@link AccessGroups#change}. Each method throws {@link
 * ChangeRefusedException} for a name that is unknown or taken, after which nothing of the change is
 * saved.
 */
public final class Editor {
  private final Contents contents;
  private final Set<String> knownRoles;
  private final Set<String> declaredKinds;
  private @Nullable RuntimeException refusal;
  private boolean closed;

  Editor(Contents contents, Set<String> knownRoles, Set<String> declaredKinds) {
    this.contents = contents;
    this.knownRoles = knownRoles;
    this.declaredKinds = declaredKinds;
  }

  /** The directory with the changes so far. */
  public Directory directory() {
    return contents.directory();
  }

  /** Returns the new user's id. */
  public long addUser(String name) {
    Stored.User user = new Stored.User();
    step(() -> add(contents.users, user, name));
    return user.id;
  }

  /** Gives a user another name. Their groups stay. */
  public void renameUser(String name, String newName) {
    step(() -> rename(contents.users, contents.users.get(name), newName));
  }

  /** A blocked user has no access, and keeps their memberships. */
  public void setBlocked(String user, boolean blocked) {
    step(() -> contents.users.get(user).blocked = blocked);
  }

  /** Removes a user, also from every group. */
  public void removeUser(String name) {
    step(
        () -> {
          Stored.User user = contents.users.get(name);
          contents.userGroups.all().forEach(group -> group.users.remove(user.id));
          contents.groups.all().forEach(group -> group.users.remove(user.id));
          remove(contents.users, user);
        });
  }

  /** Adds a user group, or replaces the one of that name. */
  public void save(Directory.UserGroup group) {
    save(group.name(), group);
  }

  /** The same, where it has had another name so far. */
  public void save(String formerName, Directory.UserGroup group) {
    step(
        () -> {
          Stored.UserGroup parent =
              group.parent() == null ? null : contents.userGroups.get(group.parent());
          Set<Long> users = contents.users.idsOf(group.users());
          Stored.UserGroup stored =
              named(contents.userGroups, formerName, group.name(), Stored.UserGroup::new);
          if (parent != null
              && contents.lineageOf(parent).anyMatch(level -> level.id == stored.id)) {
            throw new ChangeRefusedException(
                "The user group '" + stored.name + "' cannot stand inside itself.");
          }
          stored.parent = parent == null ? null : parent.id;
          replace(stored.users, users);
        });
  }

  /** Adds a profile, or replaces the one of that name. */
  public void save(Directory.Profile profile) {
    save(profile.name(), profile);
  }

  /** The same, where it has had another name so far. */
  public void save(String formerName, Directory.Profile profile) {
    step(
        () -> {
          Stored.Profile stored =
              named(contents.profiles, formerName, profile.name(), Stored.Profile::new);
          for (String role : profile.roles()) {
            if (!knownRoles.contains(role) && !stored.roles.contains(role)) {
              throw new ChangeRefusedException("The policy has no role named '" + role + "'.");
            }
          }
          replace(stored.roles, profile.roles());
          restrict(stored.id, profile.restrictions());
        });
  }

  /** Adds an access group, or replaces the one of that name. */
  public void save(Directory.AccessGroup group) {
    save(group.name(), group);
  }

  /** The same, where it has had another name so far. */
  public void save(String formerName, Directory.AccessGroup group) {
    step(
        () -> {
          long profile = contents.profiles.get(group.profile()).id;
          Stored.Group stored =
              named(
                  contents.groups,
                  formerName,
                  group.name(),
                  () -> {
                    Stored.Group fresh = new Stored.Group();
                    fresh.profile = profile;
                    return fresh;
                  });
          stored.profile = profile;
          replace(stored.users, contents.users.idsOf(group.users()));
          replace(stored.userGroups, contents.userGroups.idsOf(group.userGroups()));
          restrict(stored.id, group.restrictions());
        });
  }

  /** It must hold no other user group. */
  public void removeUserGroup(String name) {
    step(
        () -> {
          Stored.UserGroup group = contents.userGroups.get(name);
          refuseIfAny(
              contents.userGroups.all().stream()
                  .filter(child -> Objects.equals(child.parent, group.id)),
              "'" + group.name + "' holds the user groups ");
          contents.groups.all().forEach(holder -> holder.userGroups.remove(group.id));
          remove(contents.userGroups, group);
        });
  }

  /** No access group may have it. */
  public void removeProfile(String name) {
    step(
        () -> {
          Stored.Profile profile = contents.profiles.get(name);
          refuseIfAny(
              contents.groups.all().stream().filter(group -> group.profile == profile.id),
              "'" + profile.name + "' is the profile of ");
          remove(contents.profiles, profile);
        });
  }

  /** Removes an access group, and with it what its members had through it. */
  public void removeAccessGroup(String name) {
    step(() -> remove(contents.groups, contents.groups.get(name)));
  }

  /** Sets one kind's restriction in many profiles, and leaves their others. */
  public void restrictProfiles(Collection<String> profiles, String kind, Restriction restriction) {
    step(
        () ->
            profiles.forEach(
                profile -> restrict(contents.profiles.get(profile).id, kind, restriction)));
  }

  /** While a kind is off, its restrictions are kept and all its values are allowed. */
  public void switchKind(String kind, boolean on) {
    step(() -> kind(kind).switchedOn = on);
  }

  /**
   * The master switch. While it is off, all values of all kinds are allowed; roles are still
   * needed.
   */
  public void switchRestrictions(boolean on) {
    step(() -> contents.settings.restrictionsOn = on);
  }

  /**
   * A step may have been half made, so one that failed fails the change even if the caller goes on.
   */
  private void step(Runnable change) {
    if (closed) {
      throw new IllegalStateException("An editor works only within its change.");
    }
    try {
      change.run();
    } catch (RuntimeException refused) {
      refusal = refused;
      throw refused;
    }
  }

  void close() {
    closed = true;
    if (refusal != null) {
      throw refusal;
    }
  }

  private Stored.Kind kind(String name) {
    if (!declaredKinds.contains(name)) {
      throw new ChangeRefusedException(
          "There is no access kind named '"
              + name
              + "'. Declared: "
              + new TreeSet<>(declaredKinds)
              + ".");
    }
    return requireNonNull(contents.kinds.get(name));
  }

  private <T extends Stored.Named> T named(
      Shelf<T> shelf, String formerName, String name, Supplier<T> fresh) {
    T item = formerName.equals(name) ? shelf.find(name) : shelf.get(formerName);
    if (item != null && formerName.equals(name) && !item.name.equals(name.strip())) {
      throw new ChangeRefusedException(
          "'" + item.name + "' exists already, and names must differ by more than letter case.");
    } else if (item == null) {
      item = fresh.get();
      add(shelf, item, name);
    } else {
      rename(shelf, item, name);
    }
    return item;
  }

  private <T extends Stored.Named> void add(Shelf<T> shelf, T item, String name) {
    item.id = ++contents.settings.lastId;
    rename(shelf, item, name);
    contents.session.persist(item);
  }

  private <T extends Stored.Named> void rename(Shelf<T> shelf, T item, String name) {
    if (shelf.wasFreed(name)) {
      contents.session.flush();
    }
    shelf.name(item, name);
  }

  private <T extends Stored.Named> void remove(Shelf<T> shelf, T item) {
    restrict(item.id, Map.of());
    shelf.remove(item);
    // What referred to it must be written first.
    contents.session.flush();
    contents.session.remove(item);
  }

  private void restrict(long holder, Map<String, Restriction> restrictions) {
    Map<String, Stored.Limit> limits = contents.limitsOf(holder);
    List<String> dropped =
        limits.keySet().stream().filter(kind -> !restrictions.containsKey(kind)).toList();
    dropped.forEach(kind -> contents.session.remove(limits.remove(kind)));
    if (!dropped.isEmpty()) {
      contents.session.flush();
    }
    restrictions.forEach((kind, restriction) -> restrict(holder, kind, restriction));
  }

  private void restrict(long holder, String kind, Restriction restriction) {
    contents
        .limitsOf(holder)
        .computeIfAbsent(kind, unused -> newLimit(holder, kind(kind)))
        .take(restriction);
  }

  private Stored.Limit newLimit(long holder, Stored.Kind kind) {
    Stored.Limit limit = new Stored.Limit();
    limit.id = ++contents.settings.lastId;
    limit.holder = holder;
    limit.kind = kind.name;
    contents.session.persist(limit);
    return limit;
  }

  private static void refuseIfAny(Stream<? extends Stored.Named> users, String message) {
    List<String> names = users.map(item -> "'" + item.name + "'").toList();
    if (!names.isEmpty()) {
      throw new ChangeRefusedException(
          message + String.join(", ", names) + ". Change those first.");
    }
  }

  private static <T> void replace(Set<T> stored, Set<T> wanted) {
    stored.retainAll(wanted);
    stored.addAll(wanted);
  }
}
