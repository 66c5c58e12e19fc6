package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.UserAccess;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What an operation is judged by: privilege, a user's access, or nothing at all. */
public record Authority(boolean isPrivileged, @Nullable UserAccess access) {
  public static final Authority PRIVILEGED = new Authority(true, null);
  static final Authority NOBODY = new Authority(false, null);

  public static Authority of(UserAccess access) {
    return new Authority(false, access);
  }

  public Set<String> roles() {
    return access == null ? Set.of() : access.roles();
  }

  public boolean isNobody() {
    return !isPrivileged && access == null;
  }
}
