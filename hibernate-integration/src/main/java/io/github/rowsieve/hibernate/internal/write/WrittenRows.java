package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.Collection;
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
  private final Map<EntityKey, Set<Batch>> unconfirmed = new LinkedHashMap<>();
  private boolean holdsForbidden;

  private record Unconfirmed(EntityKey key, Batch batch) {}

  WrittenRows(SessionGuard session) {
    this.session = session;
  }

  void add(EntityKey key, Batch batch) {
    unconfirmed.computeIfAbsent(key, unused -> new LinkedHashSet<>()).add(batch);
  }

  /** A row that is deleted again needs no check. */
  void drop(EntityKey key) {
    unconfirmed.remove(key);
  }

  boolean isEmpty() {
    return unconfirmed.isEmpty();
  }

  /** Whether a check has failed, so that the transaction holds a forbidden row. */
  boolean holdsForbidden() {
    return holdsForbidden;
  }

  void confirmAll() {
    confirm(rows().toList());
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
    holdsForbidden = false;
  }

  private void confirm(Collection<Unconfirmed> rows) {
    Batch forbidden = firstForbidden(rows);
    if (forbidden != null) {
      throw denial(forbidden.need(session.guard()), forbidden.judge());
    }
  }

  private @Nullable Batch firstForbidden(Collection<Unconfirmed> rows) {
    Guard guard = session.guard();
    Map<Batch, List<Object>> batches = new LinkedHashMap<>();
    rows.forEach(
        row ->
            batches
                .computeIfAbsent(row.batch(), unused -> new ArrayList<>())
                .add(row.key().getIdentifier()));
    for (Map.Entry<Batch, List<Object>> ids : batches.entrySet()) {
      session.session().getJdbcCoordinator().executeBatch();
      Batch batch = ids.getKey();
      RowQueries.Test rule = guard.test(batch.judge(), batch.need(guard));
      if (guard
              .rows()
              .passing(
                  session.session(), batch.entity(), ids.getValue(), rule, RowQueries.Rows.STORED)
              .size()
          < ids.getValue().size()) {
        return batch;
      }
    }
    return null;
  }

  private Stream<Unconfirmed> rows() {
    return unconfirmed.entrySet().stream()
        .flatMap(row -> row.getValue().stream().map(batch -> new Unconfirmed(row.getKey(), batch)));
  }

  private List<Unconfirmed> insertsReadBy(CompiledFilter filter) {
    return rows()
        .filter(
            row ->
                row.batch().right() == Right.INSERT
                    && Stream.of(row.batch().entity().getPropertySpaces())
                        .anyMatch(filter.ruleTables()::contains))
        .toList();
  }
}
