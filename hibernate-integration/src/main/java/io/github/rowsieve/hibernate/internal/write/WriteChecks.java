package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.execution.BulkState;
import io.github.rowsieve.hibernate.internal.judge.CheckGroup;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ComparedUpdates;
import io.github.rowsieve.hibernate.internal.judge.DeletionChecks;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.judge.RowState;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
 * announced, as in a stateless session, is checked when its own event fires, or with its {@link
 * StatelessBatch}.
 */
public final class WriteChecks {
  private static final SessionSlot<WriteChecks> SLOT = new SessionSlot<>(WriteChecks::new);

  private final SessionAccess session;

  private final List<Object> changed = new ArrayList<>();
  private final Set<Write> cleared = new HashSet<>();

  private final StoredRowChecks stored;
  private final WrittenRows written;
  private final CommitCheck commit;
  private final StatelessBatch statelessBatch;
  private @Nullable CheckGroup lastInsert;

  private record Write(EntityKey key, Right right) {}

  private WriteChecks(SessionAccess session) {
    this.session = session;

    this.stored = new StoredRowChecks(session);
    this.written = WrittenRows.of(session);
    this.commit = CommitCheck.of(session);
    this.statelessBatch = new StatelessBatch(session);
  }

  public static WriteChecks of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Surrounds a flush, which may find nothing to write. */
  void flush(Runnable flush) {
    // The last moment at which a replaced policy can be taken up.
    session.authority();
    ChangeAuthors.flushStarts(session);
    try {
      session.activity().flushing(() -> BulkState.apart(session, flush));
    } finally {
      changed.clear();
      PartialCollections.restoreMarks(session);
    }
    ChangeAuthors.flushEnds(session, false);
  }

  void noteChanged(Object entity) {
    changed.add(entity);
  }

  /** Surrounds the part of a flush that writes. */
  void execute(Runnable writes) {
    // The checks' locks must be on the connection that writes.
    hibernate().getJdbcCoordinator().flushBeginning();
    try {
      written.flushStarts();
      if (!changed.isEmpty()
          || hibernate().asEventSource().getActionQueue().hasAnyQueuedActions()) {
        commit.failing(this::checkBeforeFlush);
      }
      session.activity().noteFlushWrites();
      writes.run();
      ManagedRows.of(session).distrustManaged();
      commit.confirmWritten();
      written.forgetInserted();
      ChangeAuthors.flushEnds(session, true);
    } finally {
      session.activity().writingRow(false);
      lastInsert = null;
      cleared.clear();
      UnseenElements.forget(session);
      MaskedWrites.flushEnded(session);
      hibernate().getJdbcCoordinator().flushEnding();
    }
  }

  private void checkBeforeFlush() {
    List<Object> objects = new ArrayList<>(changed);
    objects.addAll(new CollectionChecks(session).checkChanges());
    Map<CheckGroup, List<Object>> batches = new LinkedHashMap<>();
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
    for (CheckGroup batch : batches.keySet()) {
      for (Need need : List.of(guard().wholeObject(batch.entity()), batch.need(guard()))) {
        written.confirmInsertsReadBy(guard().filter(need, batch.judge()));
      }
    }
    stored.check(batches);
    if (!guard().masks().isEmpty()) {
      MaskedWrites.of(session).prepare(changed);
    }
  }

  private void plan(
      Object object,
      EntityKey key,
      EntityPersister entity,
      Right right,
      Map<CheckGroup, List<Object>> batches) {
    if (!cleared.add(new Write(key, right))) {
      return;
    }
    List<Authority> judges =
        right == Right.DELETE
            ? ChangeAuthors.of(session).judgesOfDeletion(object)
            : ChangeAuthors.of(session).judges(object);

    if (!guard().guards(entity)) {
      judges.forEach(judge -> stored.requireOwnType(entity, key.getIdentifier(), right, judge));
      if (right != Right.DELETE) {
        return;
      }
    }
    // What the author of a new row does to it before its flush ends is part of the insert.
    List<Authority> authors = written.authorsOfInsert(key);
    for (Authority judge : judges) {
      CheckGroup batch =
          new CheckGroup(entity, authors.contains(judge) ? Right.INSERT : right, judge);
      if (batch.right() != Right.INSERT) {
        batches.computeIfAbsent(batch, unused -> new ArrayList<>()).add(key.getIdentifier());
      }
      if (right == Right.UPDATE) {
        if (batch.comparesRows(guard())) {
          ComparedUpdates.of(session)
              .noteChangedByOthers(
                  key, judge, ChangeAuthors.of(session).changedOnlyByOthers(object, judge));
        }
        commit.await(key, batch, null);
      } else if (batch.right() == Right.INSERT) {
        new DeletionChecks(session).check(entity, List.of(key.getIdentifier()), judge);
      }
    }
  }

  void beforeInsert(Object object, EntityPersister entity) {
    commit.failing(
        () -> {
          if (hibernate().isStateless()) {
            new CollectionChecks(session).checkStatelessLinks(object, entity);
          }
          for (Authority judge :
              guard().guards(entity)
                  ? ChangeAuthors.of(session).judges(object)
                  : List.<Authority>of()) {
            CheckGroup batch = new CheckGroup(entity, Right.INSERT, judge);
            requireInsert(batch);
            if (hibernate().isStateless()) {
              commit.beginInsert(batch, () -> entity.getIdentifier(object, hibernate()));
            }
          }
        });
  }

  /** What holds for one row of a flush holds for the next of its kind. */
  private void requireInsert(CheckGroup batch) {
    if (!batch.equals(lastInsert)) {
      Need need = batch.need(guard());
      session.refusals().requireGrant(need, batch.judge());
      if (!session.test(batch.judge(), need).passesAll()) {
        session.refusals().requireTransaction(need, batch.judge());
      }
      lastInsert = session.activity().isInFlush() ? batch : null;
    }
  }

  void afterInsert(Object object, RowState row) {
    statelessBatch.noteInsert();
    EntityKey key = keyOf(row.entity(), row.id());
    List<Authority> judges = ChangeAuthors.of(session).judges(object);
    if (guard().guards(row.entity())) {
      for (Authority judge : judges) {
        commit.await(key, new CheckGroup(row.entity(), Right.INSERT, judge), row);
      }
    }
    if (!hibernate().isStateless()) {
      written.noteInserted(key, judges);
    }
    afterWrite();
  }

  void afterUpdate(RowState row) {
    if (hibernate().isStateless()) {
      // A read in between may have confirmed the row as it was.
      session
          .author()
          .asJudges()
          .forEach(
              judge ->
                  commit.await(
                      keyOf(row.entity(), row.id()),
                      new CheckGroup(row.entity(), Right.UPDATE, judge),
                      null));
    }
    // The state has nulls where masked values were kept.
    if (!written.isEmpty() && !guard().masks().cover(row.entity())) {
      written.settle(hibernate().generateEntityKey(row.id(), row.entity()), row);
    }
    afterWrite();
  }

  /** Checks a stored row, unless the flush has done so already. */
  void beforeChange(Object object, Object id, EntityPersister entity, Right right) {
    EntityKey key = keyOf(entity, id);
    // Hibernate may clear a row's references with an update before it deletes the row.
    if (right == Right.UPDATE
        && session.activity().isInFlush()
        && (cleared.contains(new Write(key, right))
            || cleared.contains(new Write(key, Right.DELETE)))) {
      return;
    }
    if (hibernate().isStateless() && !written.areAll(entity, right)) {
      // A row that is yet to pass must not grant this write.
      commit.confirmWritten();
    }
    try {
      commit.failing(
          () -> {
            Map<CheckGroup, List<Object>> batches = new LinkedHashMap<>();
            plan(object, key, entity, right, batches);
            if (!hibernate().isStateless()) {
              stored.check(batches);
            } else {

              statelessBatch.checkStored(batches);
            }
          });
    } finally {
      if (!session.activity().isInFlush()) {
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
      commit.failing(() -> new CollectionChecks(session).checkRewrite(object, entity));
    }
  }

  /** A stateless session has no flush that would confirm its writes. */
  void afterWrite() {
    if (hibernate().isStateless()) {
      statelessBatch.afterRow();
    }
  }

  StatelessBatch statelessBatch() {
    return statelessBatch;
  }

  /** With no session to manage it, an application may give the same object one id after another. */
  private EntityKey keyOf(EntityPersister entity, Object id) {
    return hibernate()
        .generateEntityKey(hibernate().isStateless() ? Ids.copy(entity, id) : id, entity);
  }

  private Guard guard() {
    return session.guard();
  }

  private SharedSessionContractImplementor hibernate() {
    return session.session();
  }
}
