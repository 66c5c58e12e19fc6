package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A policy's functional options. The guard's lock is held while they change. */
final class FunctionalOptions {
  private final Set<String> changed = new HashSet<>();
  private volatile Map<String, @Nullable Object> values;

  FunctionalOptions(Map<String, @Nullable Object> first) {
    values = new HashMap<>(first);
  }

  void set(String name, @Nullable Object value) {
    String key = Parameters.key(name);
    if (!values.containsKey(key)) {
      throw new IllegalArgumentException(
          ("The policy has no functional option named '"
                  + name
                  + "'. Declare it with Policy.Builder.functionalOption. "
                  + Names.suggest(name, values.keySet()))
              .strip());
    }
    Map<String, @Nullable Object> next = new HashMap<>(values);
    next.put(key, Parameters.immutable(value));
    changed.add(key);
    values = next;
  }

  /** What was set while the application ran outlasts the policy. */
  void takeChangesOf(FunctionalOptions earlier) {
    earlier.changed.stream()
        .filter(values::containsKey)
        .forEach(key -> set(key, earlier.values.get(key)));
  }

  Set<String> names() {
    return values.keySet();
  }

  /** An object that is replaced whenever an option changes. */
  Object version() {
    return values;
  }

  /** The options as they are now, together with a user's parameters. */
  Parameters beside(Authority user) {
    Map<String, @Nullable Object> shared = values;
    return name -> {
      boolean isOption = !shared.isEmpty() && shared.containsKey(Names.fold(name));
      Object value = user.parameter(name);
      if (value != null || user.hasParameter(name)) {
        if (isOption) {
          throw new Mistake(
              new Problem(
                  "&" + name + " is both a functional option and a session parameter",
                  "Rename one of them."));
        }
        return value;
      } else if (isOption) {
        return shared.get(Names.fold(name));
      }
      throw Parameters.unset(name);
    };
  }
}
