package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.UserAccess;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an operation is judged by: privilege, a user's access, or nothing at all.
 *
 * @param rules the policy that the access is under, so that a replacement never splits a statement
 */
public record Authority(boolean isPrivileged, @Nullable UserAccess access, @Nullable Rules rules) {
  public static final Authority PRIVILEGED = new Authority(true, null, null);
  static final Authority NOBODY = new Authority(false, null, null);

  public Set<String> roles() {
    return access == null ? Set.of() : access.roles();
  }

  public boolean isNobody() {
    return !isPrivileged && access == null;
  }

  boolean seesAll() {
    return isPrivileged || (rules != null && rules.policy().hasFullRights(roles()));
  }

  boolean hasAdministration() {
    return rules != null && rules.policy().hasAdministration(roles());
  }
}
