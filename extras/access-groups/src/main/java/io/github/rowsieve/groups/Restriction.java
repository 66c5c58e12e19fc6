package io.github.rowsieve.groups;

import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * Which values of one access kind a profile or an access group may work with.
 *
 * @param allAllowed whether a value that is not listed has every permission, or none
 * @param exceptions the permissions of each listed value, by its id
 */
public record Restriction(boolean allAllowed, Map<Long, Set<Permission>> exceptions) {
  /** Stands for an empty field. */
  public static final long EMPTY = -1;

  /** Copies the exceptions. */
  public Restriction {
    Map<Long, Set<Permission>> copy = new TreeMap<>();
    exceptions.forEach((value, permissions) -> copy.put(value, Set.copyOf(permissions)));
    exceptions = Collections.unmodifiableMap(copy);
  }

  /** Every permission for these values, and none for the others. */
  public static Restriction allDeniedExcept(long... values) {
    return of(false, values, EnumSet.allOf(Permission.class));
  }

  /** No permission for these values, and all for the others. */
  public static Restriction allAllowedExcept(long... values) {
    return of(true, values, Set.of());
  }

  private static Restriction of(boolean allAllowed, long[] values, Set<Permission> permissions) {
    return new Restriction(
        allAllowed,
        LongStream.of(values)
            .distinct()
            .boxed()
            .collect(Collectors.toMap(value -> value, value -> permissions)));
  }

  /** The same, but one value has just these permissions. */
  public Restriction with(long value, Permission... permissions) {
    Map<Long, Set<Permission>> changed = new HashMap<>(exceptions);
    changed.put(value, Set.copyOf(List.of(permissions)));
    return new Restriction(allAllowed, changed);
  }

  /** Whether this restriction gives a permission on the value with this id. */
  public boolean allows(long value, Permission permission) {
    Set<Permission> listed = exceptions.get(value);
    return listed == null ? allAllowed : listed.contains(permission);
  }
}
