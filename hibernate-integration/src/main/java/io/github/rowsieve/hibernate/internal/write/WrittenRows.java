package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.JavaTest;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.filter.RowState;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.jspecify.annotations.Nullable;

/** The rows that a transaction has written and that are yet to meet their rules. */
final class WrittenRows {
  private final SessionGuard session;
  private final Map<Batch, Set<EntityKey>> unconfirmed = new LinkedHashMap<>();

  /** Kept for the length of a flush, with the parameters' values. */
  private @Nullable Map<Batch, JavaTest> tests;

  private boolean holdsForbidden;

  WrittenRows(SessionGuard session) {
    this.session = session;
  }

  void add(EntityKey key, Batch batch) {
    unconfirmed.computeIfAbsent(batch, unused -> new LinkedHashSet<>()).add(key);
  }

  /** A row that is deleted again needs no check. */
  void drop(EntityKey key) {
    unconfirmed.values().removeIf(keys -> keys.remove(key) && keys.isEmpty());
  }

  /**
   * Whether the values that a statement has just written meet the rule, whatever else the database
   * holds.
   */
  boolean surelyPasses(RowState row, Batch batch, CompiledFilter filter) {
    Guard guard = session.guard();
    if (!guard.model().plainColumns().isWrittenWhole(row.entity())) {
      return false;
    }
    if (tests == null || !session.writes().isInFlush()) {
      tests = new HashMap<>();
    }
    return tests
        .computeIfAbsent(
            batch, unused -> filter.inJava(guard.model(), session.parameters(batch.judge())))
        .passes(row);
  }

  /** Confirms an updated row at once, for each judge where that takes no query. */
  void settle(EntityKey key, RowState row) {
    unconfirmed
        .entrySet()
        .removeIf(
            rows -> {
              Batch batch = rows.getKey();
              CompiledFilter filter =
                  batch.right() == Right.UPDATE && batch.entity() == row.entity()
                      ? batch.filter(session.guard())
                      : null;
              return filter != null
                  && surelyPasses(row, batch, filter)
                  && rows.getValue().remove(key)
                  && rows.getValue().isEmpty();
            });
  }

  void flushStarts() {
    tests = null;
  }

  boolean isEmpty() {
    return unconfirmed.isEmpty();
  }

  /** Whether a check has failed, so that the transaction holds a forbidden row. */
  boolean holdsForbidden() {
    return holdsForbidden;
  }

  void confirmAll() {
    confirm(List.copyOf(unconfirmed.keySet()));
    unconfirmed.clear();
  }

  void confirmInsertsReadBy(@Nullable CompiledFilter filter) {
    if (filter != null) {
      confirm(insertsReadBy(filter));
    }
  }

  boolean hasForbiddenInsertReadBy(CompiledFilter filter) {
    return firstForbidden(insertsReadBy(filter)) != null;
  }

  AccessViolationException denial(Need need, Authority judge) {
    holdsForbidden = true;
    return session.refusals().of(Denial.WRITTEN_ROW, need, judge);
  }

  void forget() {
    unconfirmed.clear();
    tests = null;
    holdsForbidden = false;
  }

  private void confirm(List<Batch> batches) {
    Batch forbidden = firstForbidden(batches);
    if (forbidden != null) {
      throw denial(forbidden.need(session.guard()), forbidden.judge());
    }
  }

  private @Nullable Batch firstForbidden(List<Batch> batches) {
    Guard guard = session.guard();
    for (Batch batch : batches) {
      session.session().getJdbcCoordinator().executeBatch();
      List<Object> ids =
          requireNonNull(unconfirmed.get(batch)).stream().map(EntityKey::getIdentifier).toList();
      RowQueries.Test rule = session.test(batch.judge(), batch.need(guard));
      // No other transaction can have changed a new row.
      RowQueries rows = batch.right() == Right.INSERT ? guard.rows() : guard.rows().latest();
      if (rows.passing(session.session(), batch.entity(), ids, rule, RowQueries.Rows.STORED).size()
          < ids.size()) {
        return batch;
      }
    }
    return null;
  }

  private List<Batch> insertsReadBy(CompiledFilter filter) {
    return unconfirmed.keySet().stream()
        .filter(
            batch ->
                batch.right() == Right.INSERT
                    && Stream.of(batch.entity().getPropertySpaces())
                        .anyMatch(filter.ruleTables()::contains))
        .toList();
  }
}
