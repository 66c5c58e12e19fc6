package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.RowState;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntSupplier;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * One session's write checks.
 *
 * <p>Stored rows are checked and locked before a flush writes anything. Written rows are checked
 * after it has written everything, so a rule may read the object's own lines. A write that no flush
 * announced, as in a stateless session, is checked when its own event fires.
 */
public final class WriteChecks {
  private final SessionGuard session;
  private final CollectionChecks collections;
  private final List<Object> changed = new ArrayList<>();
  private final Set<Write> cleared = new HashSet<>();
  private final Map<EntityKey, List<Authority>> inserted = new HashMap<>();
  private final DeletionChecks deletions;
  private final StoredRows stored;
  private final WrittenRows written;
  private final CommitGate gate;
  private @Nullable Batch lastInsert;
  private boolean writingRow;
  private int flushDepth;
  private int flushCount;

  private record Write(EntityKey key, Right right) {}

  public WriteChecks(SessionGuard session) {
    this.session = session;
    this.collections = new CollectionChecks(session);
    this.deletions = new DeletionChecks(session);
    this.stored = new StoredRows(session);
    this.written = new WrittenRows(session);
    this.gate = new CommitGate(session, written);
  }

  public CollectionChecks collections() {
    return collections;
  }

  /** How many flushes have written something, or could have. */
  public int flushCount() {
    return flushCount;
  }

  /** Whether a write check is running. */
  public boolean isChecking() {
    return gate.isChecking();
  }

  public DeletionChecks deletions() {
    return deletions;
  }

  /** Refuses a checked write outside a transaction. */
  public void requireTransaction(Need need, Authority judge) {
    stored.requireTransaction(need, judge);
  }

  public boolean isInFlush() {
    return flushDepth > 0;
  }

  /** Whether the row was inserted, and its flush has not ended yet. */
  public boolean isBeingInserted(EntityKey key) {
    return inserted.containsKey(key);
  }

  /** Surrounds a flush, which may find nothing to write. */
  void flush(Runnable flush) {
    // The last moment at which a replaced policy can be taken up.
    session.authority();
    session.ledger().flushStarts();
    flushDepth++;
    try {
      session.bulk().apart(flush);
    } finally {
      flushDepth--;
      changed.clear();
      session.partials().restoreMarks();
    }
    session.ledger().flushEnds(false);
  }

  /** Whether a flush is between the events around one row's statement. */
  public boolean isWritingRow() {
    return writingRow && isInFlush();
  }

  /** Whether it is Hibernate that reads objects now, to find changes or to write them. */
  public boolean isReadingForWrite() {
    return hibernate().isStateless()
        ? writingRow
        : isInFlush() && hibernate().getPersistenceContextInternal().getCascadeLevel() == 0;
  }

  void writingRow(boolean starts) {
    writingRow = starts;
  }

  void noteChanged(Object entity) {
    changed.add(entity);
  }

  /** Surrounds the part of a flush that writes. */
  void execute(Runnable writes) {
    try {
      written.flushStarts();
      failing(this::checkBeforeFlush);
      flushCount++;
      writes.run();
      session.reads().distrustManaged();
      gate.confirmWritten();
      inserted.clear();
      session.ledger().flushEnds(true);
    } finally {
      writingRow = false;
      lastInsert = null;
      cleared.clear();
      collections.unseen().forget();
    }
  }

  private void checkBeforeFlush() {
    List<Object> objects = new ArrayList<>(changed);
    objects.addAll(collections.checkChanges());
    Map<Batch, List<Object>> batches = new LinkedHashMap<>();
    for (Object object : objects) {
      EntityEntry entry = hibernate().getPersistenceContextInternal().getEntry(object);
      if (entry.isExistsInDatabase()) {
        plan(
            object,
            entry.getEntityKey(),
            entry.getPersister(),
            entry.getStatus() == Status.DELETED ? Right.DELETE : Right.UPDATE,
            batches);
      }
    }
    for (Batch batch : batches.keySet()) {
      for (Need need : List.of(guard().wholeObject(batch.entity()), batch.need(guard()))) {
        written.confirmInsertsReadBy(guard().filter(need, batch.judge()));
      }
    }
    stored.check(batches);
  }

  /** Checks a row that a write changes in passing, with no object and no event of its own. */
  public void checkUpdateOf(EntityPersister entity, Object id, List<Authority> judges) {
    List<Authority> checked = judges.stream().filter(judge -> !judge.isPrivileged()).toList();
    failing(
        () ->
            checked.forEach(
                judge -> stored.check(new Batch(entity, Right.UPDATE, judge), List.of(id))));
    if (isInFlush() || hibernate().isStateless()) {
      checked.forEach(
          judge ->
              await(
                  hibernate().generateEntityKey(id, entity),
                  new Batch(entity, Right.UPDATE, judge),
                  null));
    }
  }

  private void plan(
      Object object,
      EntityKey key,
      EntityPersister entity,
      Right right,
      Map<Batch, List<Object>> batches) {
    if (!cleared.add(new Write(key, right))) {
      return;
    }
    List<Authority> judges =
        right == Right.DELETE
            ? session.ledger().judgesOfDeletion(object)
            : session.ledger().judges(object);

    if (!guard().guards(entity)) {
      judges.forEach(judge -> stored.requireOwnType(entity, key.getIdentifier(), right, judge));
      if (right != Right.DELETE) {
        return;
      }
    }
    // What the author of a new row does to it before its flush ends is part of the insert.
    List<Authority> authors =
        inserted.isEmpty() ? List.of() : inserted.getOrDefault(key, List.of());
    for (Authority judge : judges) {
      Batch batch = new Batch(entity, authors.contains(judge) ? Right.INSERT : right, judge);
      if (batch.right() != Right.INSERT) {
        batches.computeIfAbsent(batch, unused -> new ArrayList<>()).add(key.getIdentifier());
      }
      if (right == Right.UPDATE) {
        await(key, batch, null);
      } else if (batch.right() == Right.INSERT) {
        deletions.check(entity, List.of(key.getIdentifier()), judge);
      }
    }
  }

  void beforeInsert(Object object, EntityPersister entity) {
    failing(
        () -> {
          if (hibernate().isStateless()) {
            collections.checkStatelessLinks(object, entity);
          }
          for (Authority judge :
              guard().guards(entity) ? session.ledger().judges(object) : List.<Authority>of()) {
            requireInsert(new Batch(entity, Right.INSERT, judge));
          }
        });
  }

  /** What holds for one row of a flush holds for the next of its kind. */
  private void requireInsert(Batch batch) {
    if (!batch.equals(lastInsert)) {
      Need need = batch.need(guard());
      session.refusals().requireGrant(need, batch.judge());
      if (!session.test(batch.judge(), need).passesAll()) {
        stored.requireTransaction(need, batch.judge());
      }
      lastInsert = isInFlush() ? batch : null;
    }
  }

  void afterInsert(Object object, RowState row) {
    EntityKey key = hibernate().generateEntityKey(row.id(), row.entity());
    List<Authority> judges = session.ledger().judges(object);
    if (guard().guards(row.entity())) {
      for (Authority judge : judges) {
        await(key, new Batch(row.entity(), Right.INSERT, judge), row);
      }
    }
    if (!hibernate().isStateless()) {
      inserted.put(key, judges);
    }
    afterWrite();
  }

  void afterUpdate(RowState row) {
    if (!written.isEmpty()) {
      written.settle(hibernate().generateEntityKey(row.id(), row.entity()), row);
    }
    afterWrite();
  }

  /** Checks a stored row, unless the flush has done so already. */
  void beforeChange(Object object, Object id, EntityPersister entity, Right right) {
    EntityKey key = hibernate().generateEntityKey(id, entity);
    // Hibernate may clear a row's references with an update before it deletes the row.
    if (right == Right.UPDATE
        && isInFlush()
        && (cleared.contains(new Write(key, right))
            || cleared.contains(new Write(key, Right.DELETE)))) {
      return;
    }
    try {
      failing(
          () -> {
            Map<Batch, List<Object>> batches = new LinkedHashMap<>();
            plan(object, key, entity, right, batches);
            stored.check(batches);
          });
    } finally {
      if (!isInFlush()) {
        cleared.clear();
      }
    }
    if (right == Right.DELETE) {
      written.drop(key);
    }
  }

  /** Checks an object whose stored collections will all be replaced by its own. */
  void beforeRewrite(Object object, EntityPersister entity) {
    if (entity.hasCollections() && guard().model().has(entity)) {
      failing(() -> collections.checkRewrite(object, entity));
    }
  }

  /**
   * Refuses to write an entity or a collection whose own SQL would read rows that may be forbidden.
   */
  void requireReadableBySql(String mapping, @Nullable Object object) {
    for (EntityInfo read : guard().sqlInWrites().readBy(mapping)) {
      failing(
          () ->
              session
                  .ledger()
                  .judges(object)
                  .forEach(
                      judge ->
                          session
                              .refusals()
                              .requireUnrestricted(
                                  "writing " + mapping + " runs SQL that reads its table",
                                  guard().model().wholeObject(read),
                                  judge)));
    }
  }

  /** A stateless session has no flush, so each of its writes is confirmed at once. */
  void afterWrite() {
    if (hibernate().isStateless()) {
      gate.confirmWritten();
    }
  }

  /** Takes the row's values, if they have been written already. */
  private void await(EntityKey key, Batch batch, @Nullable RowState row) {
    CompiledFilter filter = batch.filter(guard());
    if (filter != null && (row == null || !written.surelyPasses(row, batch, filter))) {
      written.add(key, batch);
      gate.watch();
    }
  }

  /**
   * Keeps a row that is written but not allowed from granting access. That is a row with an
   * identity column, which is inserted before the flush, or any row after a swallowed violation.
   */
  public void beforeRead(@Nullable CompiledFilter filter) {
    if (filter == null) {
      return;
    } else if (written.holdsForbidden()) {
      throw session.refusals().of("this transaction has written a forbidden row. Roll it back.");
    } else if (written.isEmpty() || isInFlush()) {
      return;
    }
    if (written.hasForbiddenInsertReadBy(filter)) {
      if (session.isIdle()) {
        hibernate().asEventSource().flush();
      }
      gate.confirmWritten();
    }
  }

  /** The denial of a row that a bulk statement has written. */
  public AccessViolationException forbiddenRowWritten(Need need, Authority judge) {
    return written.denial(need, judge);
  }

  /** Runs a check. If it fails, the transaction cannot commit, whatever the caller does next. */
  void failing(Runnable check) {
    failingCall(
        () -> {
          check.run();
          return 0;
        });
  }

  /** The same for a check that is part of a bulk statement, and returns its row count. */
  public int failingCall(IntSupplier check) {
    return gate.failing(check);
  }

  public void transactionEnded() {
    inserted.clear();
    gate.transactionEnded();
  }

  public void sessionEnds() {
    gate.sessionEnds();
  }

  private Guard guard() {
    return session.guard();
  }

  private SharedSessionContractImplementor hibernate() {
    return session.session();
  }
}
