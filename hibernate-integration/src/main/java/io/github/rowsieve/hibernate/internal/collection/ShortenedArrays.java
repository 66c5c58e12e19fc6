package io.github.rowsieve.hibernate.internal.collection;

import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the arrays from which a rule has kept elements. Unlike Hibernate's collections, an
 * array cannot carry a mark out of its session.
 */
public final class ShortenedArrays {
  /**
   * Arrays compare by identity. The values are hashes, since the elements may refer to the array's
   * owner and keep it alive.
   */
  private static final Map<Object, int[]> AS_LOADED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private ShortenedArrays() {}

  static void add(Object[] array) {
    AS_LOADED.put(array, identities(array));
  }

  public static boolean include(@Nullable Object value) {
    return value instanceof Object[] && AS_LOADED.containsKey(value);
  }

  public static boolean isUnchanged(Object[] array) {
    return Arrays.equals(AS_LOADED.get(array), identities(array));
  }

  private static int[] identities(Object[] array) {
    return Stream.of(array).mapToInt(System::identityHashCode).toArray();
  }
}
