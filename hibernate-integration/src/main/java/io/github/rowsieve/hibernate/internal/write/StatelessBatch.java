package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.CheckGroup;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.seam.JdbcBatches;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * When a stateless session's writes are checked. With no JDBC batch, that is at each call. Rows in
 * a batch are checked together: the stored ones just before it runs, and the written ones just
 * after.
 */
final class StatelessBatch {
  private final SessionAccess session;
  private Map<CheckGroup, List<Object>> unchecked = new LinkedHashMap<>();
  private Set<CheckGroup> lastKind = Set.of();
  private @Nullable Object watched;
  private boolean hasRun;

  StatelessBatch(SessionAccess session) {
    this.session = session;
  }

  /** Checks the stored row of an update or delete, now or with the others of its batch. */
  void checkStored(Map<CheckGroup, List<Object>> row) {
    // A batch of another kind may hold the insert of this row, or of one that its rule reads.
    if (row.keySet().equals(lastKind)
        && lastKind.stream()
            .allMatch(
                kind ->
                    waitsInBatch(kind.entity()) && !session.guard().masks().cover(kind.entity()))
        && watch()) {
      CommitCheck.of(session).watch();
      row.forEach(
          (kind, ids) -> unchecked.computeIfAbsent(kind, unused -> new ArrayList<>()).addAll(ids));
    } else {
      lastKind = Set.of();
      new StoredRowChecks(session).check(row);
      lastKind = Set.copyOf(row.keySet());
    }
  }

  /** Hibernate writes some of a row's tables at once, and leaves the batch as it is. */
  private static boolean waitsInBatch(EntityPersister entity) {
    return Stream.of(entity.getTableMappings())
        .allMatch(
            table ->
                !table.isOptional()
                    && table.getUpdateDetails().getExpectation().canBeBatched()
                    && table.getDeleteDetails().getExpectation().canBeBatched());
  }

  void noteInsert() {
    lastKind = Set.of();
  }

  /** A row has been written or added to a batch, with its collections. */
  void afterRow() {
    if (!WrittenRows.of(session).isEmpty() && (hasRun || !watch())) {
      confirm();
    }
    hasRun = false;
  }

  /** False if there is no batch. */
  private boolean watch() {
    JdbcCoordinator jdbc = session.session().getJdbcCoordinator();
    Object current = JdbcBatches.current(jdbc);
    if (current != null && current != watched) {
      // What was left belongs to a batch that has been dropped.
      unchecked = new LinkedHashMap<>();
      watched = JdbcBatches.watch(jdbc, this::beforeBatch, this::afterBatch);
    }
    return current != null;
  }

  /** Takes a batch that sees to its own checks. */
  void trust(Object batch) {
    watched = batch;
    lastKind = Set.of();
  }

  private void beforeBatch() {
    Map<CheckGroup, List<Object>> rows = unchecked;
    unchecked = new LinkedHashMap<>();
    hasRun = true;
    if (!rows.isEmpty()) {
      rows.replaceAll((kind, ids) -> Ids.distinct(kind.entity(), ids));
      CommitCheck.of(session).failing(() -> new StoredRowChecks(session).check(rows));
    }
  }

  /** In the middle of a row, its collections are yet to be written. */
  void afterBatch() {
    if (!session.activity().isReadingForWrite() && !session.activity().isCheckingWrite()) {
      confirm();
    }
  }

  private void confirm() {
    CommitCheck.of(session).confirmWritten();
    hasRun = false;
  }
}
