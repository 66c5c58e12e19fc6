package io.github.rowsieve.hibernate.internal.policy;

import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.jspecify.annotations.Nullable;

/**
 * The caches of one factory's rendered statements, which share one bound on their memory. A cache's
 * first entry is outside that bound, since it lives no longer than Hibernate's own plan.
 */
public final class SqlCaches {
  private static final long MAX_BYTES = 16L << 20;
  private static final int MAX_ENTRIES = 256;

  /** From the oldest. It keeps no entry alive whose plan Hibernate has dropped. */
  private final Deque<Place> order = new ArrayDeque<>();

  private long bytes;

  private record Place(WeakReference<Entry<?>> entry, long bytes) {}

  private static final class Entry<V> {
    final V value;
    final Runnable remove;

    /** Races are harmless. */
    boolean used;

    Entry(V value, Runnable remove) {
      this.value = value;
      this.remove = remove;
    }
  }

  /** One query's statements. */
  public final class Cache<K, V> {
    private final Map<K, Entry<V>> entries = new ConcurrentHashMap<>();
    private final Function<V, @Nullable JdbcOperation> statement;
    private final AtomicBoolean hasFirst = new AtomicBoolean();

    private Cache(Function<V, @Nullable JdbcOperation> statement) {
      this.statement = statement;
    }

    /** Two threads may both render a statement. */
    public V get(K key, Supplier<V> render) {
      Entry<V> known = entries.get(key);
      if (known != null) {
        if (!known.used) {
          known.used = true;
        }
        return known.value;
      }
      Entry<V> entry = new Entry<>(render.get(), () -> entries.remove(key));
      if (entries.size() >= MAX_ENTRIES) {
        entries.keySet().removeIf(unused -> ThreadLocalRandom.current().nextBoolean());
      }
      if (entries.putIfAbsent(key, entry) == null && hasFirst.getAndSet(true)) {
        admit(entry, bytesOf(statement.apply(entry.value)));
      }
      return entry.value;
    }
  }

  /** Takes what finds the statement in a value. */
  public <K, V> Cache<K, V> create(Function<V, @Nullable JdbcOperation> statement) {
    return new Cache<>(statement);
  }

  /** Roughly: its text, its parameters with their part of the key, and its readers. */
  private static long bytesOf(@Nullable JdbcOperation statement) {
    return 2048
        + (statement == null
            ? 0
            : 4L * statement.getSqlString().length()
                + 100L * statement.getParameterBinders().size());
  }

  /** Drops the oldest entries that have not been used since they were last passed over. */
  private synchronized void admit(Entry<?> entry, long size) {
    order.addLast(new Place(new WeakReference<>(entry), size));
    bytes += size;
    for (int spared = order.size(); bytes > MAX_BYTES; spared--) {
      Place oldest = order.removeFirst();
      Entry<?> kept = oldest.entry().get();
      if (kept != null && kept.used && spared > 0) {
        kept.used = false;
        order.addLast(oldest);
      } else {
        bytes -= oldest.bytes();
        if (kept != null) {
          kept.remove.run();
        }
      }
    }
  }
}
