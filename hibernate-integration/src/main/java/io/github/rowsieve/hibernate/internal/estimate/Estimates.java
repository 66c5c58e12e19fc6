package io.github.rowsieve.hibernate.internal.estimate;

import io.github.rowsieve.hibernate.internal.filter.LinkForm;
import io.github.rowsieve.hibernate.internal.model.TableIndexes;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * One factory's estimates. It keeps hashes of the values that they were made for, and no values.
 */
public final class Estimates {
  private static final long SHORTEST = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST = TimeUnit.MINUTES.toNanos(2);

  private final BoundedCache<TableKey, AtomicReference<@Nullable Catalog>> tables =
      new BoundedCache<>(4096);
  private final BoundedCache<Key, AtomicReference<@Nullable Count>> counts =
      new BoundedCache<>(65_536);
  private volatile @Nullable LinkForm pinned;

  private record TableKey(String table, @Nullable Object tenant) {}

  private record Catalog(@Nullable TableIndexes indexes, long read, long lifetime) {
    long rows() {
      return indexes == null ? 0 : indexes.rows();
    }
  }

  /** Two that collide share an estimate, which costs time at worst. */
  private record Key(int question, long values) {}

  /** {@code rows} is exact below {@code limit}. {@code size} is what the table had then. */
  private record Count(long rows, long limit, long size, long read) {}

  /**
   * Null if the catalog does not describe it. A table that has stopped changing is read more
   * seldom.
   */
  @Nullable TableIndexes indexes(String table, SharedSessionContractImplementor session) {
    AtomicReference<@Nullable Catalog> place =
        tables.get(
            new TableKey(table, session.getTenantIdentifierValue()),
            unused -> new AtomicReference<>());
    Catalog known = place.get();
    long now = System.nanoTime();
    if (known != null && now - known.read() < known.lifetime()) {
      return known.indexes();
    }
    TableIndexes indexes;
    try {
      indexes =
          TableIndexes.read(
              table, session.getJdbcCoordinator().getLogicalConnection().getPhysicalConnection());
    } catch (SQLException e) {
      throw session
          .getJdbcServices()
          .getSqlExceptionHelper()
          .convert(e, "Could not read the indexes of " + table);
    }
    boolean steady = known != null && areNear(known.rows(), indexes == null ? 0 : indexes.rows());
    place.set(
        new Catalog(
            indexes,
            now,
            known != null && steady ? Math.min(LONGEST, 2 * known.lifetime()) : SHORTEST));
    return indexes;
  }

  /** False for a view, and for what the catalog does not describe. */
  public boolean isTable(String table, SharedSessionContractImplementor session) {
    return indexes(table, session) != null;
  }

  /**
   * A count of some rows, or the limit if there are more.
   *
   * @param question what is counted, by its hash code
   * @param size the rows of the table in question
   */
  long count(Object question, long values, long limit, long size, LongSupplier counter) {
    AtomicReference<@Nullable Count> place =
        counts.get(new Key(question.hashCode(), values), unused -> new AtomicReference<>());
    Count known = place.get();
    long now = System.nanoTime();
    if (known == null
        || now - known.read() > LONGEST
        || !areNear(known.size(), size)
        || (known.rows() >= known.limit() && limit > known.limit() * 3 / 2)) {
      known = new Count(counter.getAsLong(), limit, size, now);
      place.set(known);
    }
    return known.rows() >= known.limit() ? limit : Math.min(limit, known.rows());
  }

  private static boolean areNear(long first, long second) {
    return first <= 2 * second && second <= 2 * first;
  }

  static long hash(List<?> values) {
    long hash = values.size();
    for (Object value : values) {
      hash =
          hash * 0x9E3779B97F4A7C15L
              + (value instanceof List<?> list ? hash(list) : Objects.hashCode(value));
    }
    return hash;
  }

  /** Has one form used wherever it is sound, so that the oracles can try each on a few rows. */
  public void pin(@Nullable LinkForm form) {
    pinned = form;
  }

  @Nullable LinkForm pinned() {
    return pinned;
  }
}
