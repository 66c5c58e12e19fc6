package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Names;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The lazy parameters that have been computed for one access on one session. */
final class LazyValues {
  private final Map<String, @Nullable Object> values = new HashMap<>(0);

  boolean isEmpty() {
    return values.isEmpty();
  }

  @Nullable Object get(String name, Supplier<?> supplier) {
    String key = Names.fold(name);
    if (!values.containsKey(key)) {
      values.put(key, Scopes.<@Nullable Object>callBack(() -> Parameters.compute(name, supplier)));
    }
    return values.get(key);
  }
}
