package io.github.rowsieve;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Names;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A user's roles and session parameters. Immutable, so sessions and threads can share one. */
public final class UserAccess {
  /** Rules ask for the same few names in every statement. */
  private static final BoundedCache<String, String> KEYS = new BoundedCache<>(1024);

  private final Set<String> roles;
  private final Map<String, @Nullable Object> parameters;

  private UserAccess(Set<String> roles, Map<String, @Nullable Object> parameters) {
    this.roles = roles;
    this.parameters = parameters;
  }

  /** An access with these roles and no parameters. */
  public static UserAccess of(String... roles) {
    return of(Arrays.asList(roles));
  }

  /** The same for a collection of roles, which is copied. */
  public static UserAccess of(Collection<String> roles) {
    return new UserAccess(Set.copyOf(roles), Collections.emptyMap());
  }

  /**
   * Returns this access with a parameter set, which rules read as {@code &name} in any letter case.
   * Null is a set value. Collections and arrays of objects, ints or longs are copied.
   */
  public UserAccess with(String name, @Nullable Object value) {
    Map<String, @Nullable Object> copy = new HashMap<>(parameters);
    copy.put(Parameters.key(name), Parameters.immutable(value));
    return new UserAccess(roles, copy);
  }

  /**
   * Returns this access with a parameter that is computed when a rule first needs it, once for each
   * session, and privileged. A {@code Supplier} given to {@link #with} counts as such too.
   */
  public UserAccess withLazy(String name, Supplier<? extends @Nullable Object> value) {
    return with(name, requireNonNull(value, "value"));
  }

  /** The names of the roles. */
  public Set<String> roles() {
    return roles;
  }

  /** The names of the parameters that are set, in lower case. */
  public Set<String> parameterNames() {
    return Collections.unmodifiableSet(parameters.keySet());
  }

  /** Whether a parameter is set, if only to null. Letter case does not matter. */
  public boolean hasParameter(String name) {
    return parameters.containsKey(Names.fold(name));
  }

  /** Returns a parameter's value, or null if it is null or unset; for a lazy one, its supplier. */
  public @Nullable Object parameter(String name) {
    return parameters.get(KEYS.get(name, Names::fold));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof UserAccess that
        && roles.equals(that.roles)
        && parameters.equals(that.parameters);
  }

  @Override
  public int hashCode() {
    return 31 * roles.hashCode() + parameters.keySet().hashCode();
  }

  /** Names the roles and parameters, and leaves the values out. */
  @Override
  public String toString() {
    return "UserAccess[roles="
        + new TreeSet<>(roles)
        + ", parameters="
        + new TreeSet<>(parameters.keySet())
        + "]";
  }
}
