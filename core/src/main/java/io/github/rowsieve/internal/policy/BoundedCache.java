package io.github.rowsieve.internal.policy;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;

/**
 * A concurrent cache that never outgrows its bound. It keeps no order of use, so hits cost nothing;
 * when full, it drops an arbitrary half.
 */
public final class BoundedCache<K, V> {
  private final Map<K, V> entries = new ConcurrentHashMap<>();
  private final int bound;

  public BoundedCache(int bound) {
    this.bound = bound;
  }

  /** Two threads may both compute a value; both then get the same one. */
  public V get(K key, Function<K, V> compute) {
    V value = entries.get(key);
    if (value != null) {
      return value;
    }
    V computed = compute.apply(key);
    if (entries.size() >= bound) {
      entries.keySet().removeIf(unused -> ThreadLocalRandom.current().nextBoolean());
    }
    return Objects.requireNonNullElse(entries.putIfAbsent(key, computed), computed);
  }
}
