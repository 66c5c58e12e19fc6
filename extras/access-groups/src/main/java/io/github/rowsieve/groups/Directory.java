package io.github.rowsieve.groups;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who has which access, at one moment. Each list is in the order of the names, by which its items
 * refer to each other.
 */
public record Directory(
    boolean restrictionsOn,
    Map<String, Boolean> kinds,
    List<User> users,
    List<UserGroup> userGroups,
    List<Profile> profiles,
    List<AccessGroup> accessGroups) {
  /**
   * Someone who may get an access.
   *
   * @param id never given to another user; rules read it as {@code &AccessUser}
   */
  public record User(long id, String name, boolean blocked) {}

  /** Its users count as members of its parent too. */
  public record UserGroup(String name, @Nullable String parent, Set<String> users) {}

  /**
   * A set of roles.
   *
   * @param restrictions by access kind; they hold in each access group that has the profile
   */
  public record Profile(String name, Set<String> roles, Map<String, Restriction> restrictions) {}

  /**
   * Gives a profile to users and user groups.
   *
   * @param restrictions by access kind; they hold beside the profile's
   */
  public record AccessGroup(
      String name,
      String profile,
      Set<String> users,
      Set<String> userGroups,
      Map<String, Restriction> restrictions) {}
}
