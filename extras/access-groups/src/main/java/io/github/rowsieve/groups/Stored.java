package io.github.rowsieve.groups;

import io.github.rowsieve.annotations.Allow;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Table;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entities that hold what administrators have entered. No role may write them. */
@SuppressWarnings("NullAway.Init") // Hibernate or the editor fills them.
final class Stored {
  private Stored() {}

  /** Makes an entity protected. */
  @MappedSuperclass
  @Allow(roles = AccessGroups.AUDITOR_ROLE)
  abstract static class Guarded {}

  /** One row. Each change locks it first. */
  @Entity(name = "RsSettings")
  @Table(name = "rs_settings")
  static class Settings extends Guarded {
    static final int ID = 1;

    @Id int id = ID;

    @Column(name = "schema_version")
    int schemaVersion;

    @Column(name = "last_id")
    long lastId;

    @Column(name = "restrictions_on")
    boolean restrictionsOn;
  }

  @Entity(name = "RsKind")
  @Table(name = "rs_kind")
  static class Kind extends Guarded {
    @Id
    @Column(length = Named.MAX_LENGTH)
    String name;

    @Column(name = "switched_on")
    boolean switchedOn;
  }

  @MappedSuperclass
  abstract static class Named extends Guarded {
    static final int MAX_LENGTH = 100;

    @Id long id;

    @Column(nullable = false, unique = true, length = MAX_LENGTH)
    String name;
  }

  @Entity(name = "RsUser")
  @Table(name = "rs_user")
  static class User extends Named {
    boolean blocked;
  }

  @Entity(name = "RsUserGroup")
  @Table(name = "rs_user_group")
  static class UserGroup extends Named {
    @Column(name = "parent_id")
    @Nullable Long parent;

    @ElementCollection
    @CollectionTable(name = "rs_user_group_user", joinColumns = @JoinColumn(name = "user_group_id"))
    @Column(name = "user_id", nullable = false)
    Set<Long> users = new HashSet<>();
  }

  @Entity(name = "RsProfile")
  @Table(name = "rs_profile")
  static class Profile extends Named {
    @ElementCollection
    @CollectionTable(name = "rs_profile_role", joinColumns = @JoinColumn(name = "profile_id"))
    @Column(name = "role_name", nullable = false)
    Set<String> roles = new HashSet<>();
  }

  @Entity(name = "RsGroup")
  @Table(name = "rs_group")
  static class Group extends Named {
    @Column(name = "profile_id")
    long profile;

    @ElementCollection
    @CollectionTable(name = "rs_group_user", joinColumns = @JoinColumn(name = "group_id"))
    @Column(name = "user_id", nullable = false)
    Set<Long> users = new HashSet<>();

    @ElementCollection
    @CollectionTable(name = "rs_group_user_group", joinColumns = @JoinColumn(name = "group_id"))
    @Column(name = "user_group_id", nullable = false)
    Set<Long> userGroups = new HashSet<>();
  }

  /** A {@link Restriction} of a profile or an access group. */
  @Entity(name = "RsLimit")
  @Table(name = "rs_limit")
  static class Limit extends Guarded {
    @Id long id;

    @Column(name = "holder_id")
    long holder;

    @Column(nullable = false, length = Named.MAX_LENGTH)
    String kind;

    @Column(name = "all_allowed")
    boolean allAllowed;

    @ElementCollection
    @CollectionTable(name = "rs_limit_value", joinColumns = @JoinColumn(name = "limit_id"))
    @MapKeyColumn(name = "value_id")
    Map<Long, Flags> listed = new HashMap<>();

    Restriction restriction() {
      Map<Long, Set<Permission>> exceptions = new HashMap<>();
      listed.forEach((value, flags) -> exceptions.put(value, flags.permissions()));
      return new Restriction(allAllowed, exceptions);
    }

    void take(Restriction restriction) {
      allAllowed = restriction.allAllowed();
      listed.keySet().retainAll(restriction.exceptions().keySet());
      restriction
          .exceptions()
          .forEach(
              (value, permissions) ->
                  listed.put(
                      value,
                      new Flags(
                          permissions.contains(Permission.LIST),
                          permissions.contains(Permission.READ),
                          permissions.contains(Permission.WRITE))));
    }
  }

  @Embeddable
  record Flags(
      @Column(name = "may_list") boolean list,
      @Column(name = "may_read") boolean read,
      @Column(name = "may_write") boolean write) {
    Set<Permission> permissions() {
      return Stream.of(Permission.values())
          .filter(
              permission ->
                  permission == Permission.LIST
                      ? list
                      : permission == Permission.READ ? read : write)
          .collect(Collectors.toSet());
    }
  }
}
