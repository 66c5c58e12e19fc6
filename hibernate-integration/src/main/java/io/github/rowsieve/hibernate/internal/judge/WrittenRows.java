package io.github.rowsieve.hibernate.internal.judge;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The rows that a transaction has written and that are yet to meet their rules. */
public final class WrittenRows {
  private static final SessionSlot<WrittenRows> SLOT = new SessionSlot<>(WrittenRows::new);

  private final SessionAccess session;
  private final Map<CheckGroup, Set<EntityKey>> unconfirmed = new LinkedHashMap<>();

  /** Kept for the length of a flush, with the parameters' values. */
  private @Nullable Map<CheckGroup, JavaJudge> tests;

  private boolean holdsForbidden;

  /** Kept until the rows of a flush are confirmed. */
  private @Nullable AlikeRows alike;

  /** The rows of the current flush, and of the inserts before it, with who has inserted them. */
  private final Map<EntityKey, List<Authority>> inserted = new HashMap<>();

  /** The stateless insert that has begun and not ended. */
  private @Nullable Insert begun;

  /** The id is null until the database has generated it. */
  record Insert(CheckGroup batch, Supplier<@Nullable Object> id) {}

  private WrittenRows(SessionAccess session) {
    this.session = session;
  }

  public static WrittenRows of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Takes the row's values, if they have been written already. */
  void add(
      EntityKey key, CheckGroup batch, @Nullable RowState row, @Nullable CompiledFilter filter) {
    if (row == null) {
      releaseAlike(key);
    }
    if (row == null || filter == null || !followsAlike(key, row, batch, filter)) {
      add(key, batch);
    }
  }

  private void add(EntityKey key, CheckGroup batch) {
    unconfirmed.computeIfAbsent(batch, unused -> new LinkedHashSet<>()).add(key);
  }

  /** Outside a flush, a row may be changed in other ways before it is confirmed. */
  private boolean followsAlike(
      EntityKey key, RowState row, CheckGroup batch, CompiledFilter filter) {
    Model model = session.guard().model();
    if (!session.session().getPersistenceContextInternal().isFlushing()
        || session.session().isStateless()
        || !model.plainColumns().isWrittenWhole(row.entity())) {
      return false;
    }
    if (alike == null) {
      alike = new AlikeRows(model);
    }
    return alike.follows(key, row, batch, filter);
  }

  private void releaseAlike(EntityKey key) {
    if (alike != null) {
      alike.release(key, this::add);
    }
  }

  /** A row that is deleted again needs no check. */
  public void drop(EntityKey key) {
    if (alike != null) {
      alike.drop(key);
    }
    releaseAlike(key);
    unconfirmed.values().removeIf(keys -> keys.remove(key) && keys.isEmpty());
    ComparedUpdates.forget(session, Stream.of(key));
  }

  /**
   * Whether the values that a statement has just written meet the rule, whatever else the database
   * holds.
   */
  boolean surelyPasses(RowState row, CheckGroup batch, CompiledFilter filter) {
    Guard guard = session.guard();
    if (!guard.model().plainColumns().isWrittenWhole(row.entity())) {
      return false;
    }
    if (tests == null || !session.activity().isInFlush()) {
      tests = new HashMap<>();
    }
    return tests
        .computeIfAbsent(
            batch,
            unused -> new JavaJudge(filter, guard.model(), session.parameters(batch.judge())))
        .passes(row);
  }

  /** Confirms an updated row at once, for each judge where that takes no query. */
  public void settle(EntityKey key, RowState row) {
    releaseAlike(key);
    unconfirmed
        .entrySet()
        .removeIf(
            rows -> {
              CheckGroup batch = rows.getKey();
              CompiledFilter filter =
                  batch.right() == Right.UPDATE
                          && batch.entity() == row.entity()
                          && !batch.comparesRows(session.guard())
                      ? batch.filter(session.guard())
                      : null;
              return filter != null
                  && rows.getValue().contains(key)
                  && (surelyPasses(row, batch, filter) || followsAlike(key, row, batch, filter))
                  && rows.getValue().remove(key)
                  && rows.getValue().isEmpty();
            });
  }

  public void flushStarts() {
    tests = null;
  }

  public boolean isEmpty() {
    return unconfirmed.isEmpty();
  }

  /** Whether the rows that are yet to pass were all written in one way. */
  public boolean areAll(EntityPersister entity, Right right) {
    return unconfirmed.keySet().stream()
        .allMatch(batch -> batch.entity() == entity && batch.right() == right);
  }

  /** Whether a check has failed, so that the transaction holds a forbidden row. */
  boolean holdsForbidden() {
    return holdsForbidden;
  }

  void confirmAll() {
    // A batch may hold writes that announce their rows only as it runs.
    session.session().getJdbcCoordinator().executeBatch();
    confirm(List.copyOf(unconfirmed.keySet()));
    // A stateless row that is confirmed just before its statement is confirmed again after it.
    if (!session.session().isStateless() || !session.activity().isReadingForWrite()) {
      ComparedUpdates.forget(session, unconfirmed.values().stream().flatMap(Set::stream));
    }
    unconfirmed.clear();
    alike = null;
  }

  void begin(Insert insert) {
    begun = insert;
  }

  public void insertEnded() {
    begun = null;
  }

  boolean isInserting() {
    return begun != null;
  }

  /** An insert that has failed, as in one of its collections, may have left its row. */
  void confirmInterruptedInsert() {
    Insert insert = requireNonNull(begun);
    begun = null;
    Object id = insert.id().get();
    CheckGroup batch = insert.batch();
    Need need = batch.need(session.guard());
    if (id == null
        && batch.entity().getTableMappings().length > 1
        && !session.test(batch.judge(), need).passesAll()) {
      // The first table may have a row, whose generated id is lost.
      throw denial(need, batch.judge());
    } else if (id != null) {
      session.session().getJdbcCoordinator().executeBatch();
      Predicate<RowQueries.Test> passes =
          test ->
              !session
                  .guard()
                  .rows()
                  .passing(
                      session.session(), batch.entity(), List.of(id), test, RowQueries.Rows.STORED)
                  .isEmpty();
      if (passes.test(new RowQueries.Test()) && !passes.test(session.test(batch.judge(), need))) {
        throw denial(need, batch.judge());
      }
    }
  }

  public void confirmInsertsReadBy(@Nullable CompiledFilter filter) {
    if (filter != null) {
      confirm(insertsReadBy(filter));
    }
  }

  boolean hasForbiddenInsertReadBy(CompiledFilter filter) {
    return firstForbidden(insertsReadBy(filter)) != null;
  }

  public AccessViolationException denial(Need need, Authority judge) {
    return denial(Denial.WRITTEN_ROW, need, judge);
  }

  AccessViolationException denial(Denial why, Need need, Authority judge) {
    holdsForbidden = true;
    return session.refusals().of(why, need, judge);
  }

  void forget() {
    ComparedUpdates.forgetAll(session);
    begun = null;
    unconfirmed.clear();
    tests = null;
    holdsForbidden = false;
    alike = null;
  }

  private void confirm(List<CheckGroup> batches) {
    CheckGroup forbidden = firstForbidden(batches);
    if (forbidden != null) {
      throw denial(forbidden.need(session.guard()), forbidden.judge());
    }
  }

  private @Nullable CheckGroup firstForbidden(List<CheckGroup> batches) {
    Guard guard = session.guard();
    for (CheckGroup batch : batches) {
      session.session().getJdbcCoordinator().executeBatch();
      List<Object> ids =
          requireNonNull(unconfirmed.get(batch)).stream().map(EntityKey::getIdentifier).toList();
      if (batch.comparesRows(guard)) {
        ComparedUpdates.of(session).confirm(batch, ids);
        continue;
      }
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

  private List<CheckGroup> insertsReadBy(CompiledFilter filter) {
    return unconfirmed.keySet().stream()
        .filter(
            batch ->
                batch.right() == Right.INSERT
                    && Stream.of(batch.entity().getPropertySpaces())
                        .anyMatch(filter.ruleTables()::contains))
        .toList();
  }

  public void noteInserted(EntityKey key, List<Authority> authors) {
    inserted.put(key, authors);
  }

  /** Whether the row was inserted, and its flush has not ended yet. */
  public boolean isBeingInserted(EntityKey key) {
    return inserted.containsKey(key);
  }

  public List<Authority> authorsOfInsert(EntityKey key) {
    return inserted.isEmpty() ? List.of() : inserted.getOrDefault(key, List.of());
  }

  public void forgetInserted() {
    alike = unconfirmed.isEmpty() ? null : alike;
    inserted.clear();
  }
}
