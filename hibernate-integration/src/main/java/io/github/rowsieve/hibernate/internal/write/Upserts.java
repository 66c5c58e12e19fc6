package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.judge.CheckGroup;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.seam.JdbcBatches;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.UpdateCoordinator;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Checks a stateless session's upserts. An upsert of a stored row is checked as an update. Any
 * other becomes a plain insert, or it could overwrite a forbidden row that another transaction
 * inserts in the meantime.
 */
final class Upserts {
  private static final SessionSlot<Upserts> SLOT = new SessionSlot<>(Upserts::new);

  private final SessionAccess session;
  private final StoredRowChecks stored;

  /** Which of them exist is asked once for a whole batch. */
  private List<Row> waiting = new ArrayList<>();

  private @Nullable Object batch;

  @SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
  private record Row(
      EntityPersister entity,
      Authority judge,
      Object object,
      Object id,
      @Nullable Object[] state,
      @Nullable Object oldVersion,
      UpdateCoordinator merge) {}

  private Upserts(SessionAccess session) {
    this.session = session;
    this.stored = new StoredRowChecks(session);
  }

  static Upserts of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Hibernate's coordinator for an entity's upserts, with the checks. */
  static UpdateCoordinator around(EntityPersister entity, UpdateCoordinator merge) {
    return Forwarding.wrap(
        UpdateCoordinator.class,
        merge,
        Map.of(
            "update",
            (arguments, original) -> {
              SessionAccess session =
                  SessionAccess.of(
                      (SharedSessionContractImplementor) arguments[arguments.length - 1]);
              if (!of(session).areRuled(entity)) {
                return original.get();
              }
              of(session)
                  .add(
                      new Row(
                          entity,
                          session.author(),
                          arguments[0],
                          Ids.copy(entity, arguments[1]),
                          (Object[]) arguments[3],
                          arguments[4],
                          merge));
              return null;
            }));
  }

  /** Where no rule applies, an upsert runs as it is. */
  boolean areRuled(EntityPersister entity) {
    Guard guard = session.guard();
    return guard.guards(entity)
        && Stream.of(
                need(entity, Right.INSERT), need(entity, Right.UPDATE), guard.wholeObject(entity))
            .anyMatch(need -> guard.restricts(need, session.author()));
  }

  private void add(Row row) {
    EntityPersister entity = row.entity();
    CommitCheck.of(session)
        .failing(
            () -> {
              Need insert = need(entity, Right.INSERT);
              session
                  .refusals()
                  .requireGrant(
                      session.guard().grants(insert, row.judge())
                          ? insert
                          : need(entity, Right.UPDATE),
                      row.judge());
              session.refusals().requireTransaction(need(entity, Right.UPDATE), row.judge());
            });
    SharedSessionContractImplementor hibernate = session.session();
    Integer size = hibernate.getConfiguredJdbcBatchSize();
    // A listener must see the values that writing generates.
    if (size == null
        || size < 2
        || entity.hasPreInsertGeneratedProperties()
        || entity.hasPreUpdateGeneratedProperties()) {
      // Its checks count as one write's, so they would not confirm the rows before it.
      hibernate.getJdbcCoordinator().executeBatch();
      CommitCheck.of(session).confirmWritten();
      CommitCheck.of(session).failing(() -> write(List.of(row)));
      return;
    }
    JdbcCoordinator jdbc = hibernate.getJdbcCoordinator();
    if (waiting.isEmpty()
        || JdbcBatches.current(jdbc) != batch
        || waiting.size() >= size
        || waiting.get(0).entity() != entity
        || waiting.get(0).judge() != row.judge()) {
      Object begun = JdbcBatches.begin(jdbc, this::writeWaiting);
      WriteChecks.of(session).statelessBatch().trust(begun);
      batch = begun;
      CommitCheck.of(session).watch();
      waiting = new ArrayList<>();
    }
    Type[] types = entity.getPropertyTypes();
    @Nullable Object[] copy = new Object[types.length];
    Arrays.setAll(
        copy,
        i ->
            row.state()[i] == LazyPropertyInitializer.UNFETCHED_PROPERTY
                ? row.state()[i]
                : types[i].deepCopy(row.state()[i], hibernate.getFactory()));
    waiting.add(
        new Row(entity, row.judge(), row.object(), row.id(), copy, row.oldVersion(), row.merge()));
  }

  private void writeWaiting() {
    List<Row> rows = waiting;
    waiting = new ArrayList<>();
    CommitCheck.of(session)
        .failing(
            () -> {
              write(rows);
              session.session().getJdbcCoordinator().executeBatch();
            });
    WriteChecks.of(session).statelessBatch().afterBatch();
  }

  /** Takes rows of one entity and one judge. */
  private void write(List<Row> rows) {
    SharedSessionContractImplementor hibernate = session.session();
    EntityPersister entity = rows.get(0).entity();
    CheckGroup updates = new CheckGroup(entity, Right.UPDATE, rows.get(0).judge());
    CheckGroup inserts = new CheckGroup(entity, Right.INSERT, updates.judge());
    List<Object> ids = Ids.distinct(entity, rows.stream().map(Row::id).toList());
    List<Object> existing = stored.existing(entity, ids);
    Set<EntityKey> absent = new HashSet<>();
    Ids.without(entity, ids, existing).forEach(id -> absent.add(new EntityKey(id, entity)));
    CommitCheck commit = CommitCheck.of(session);
    commit.failing(
        () -> {
          if (!existing.isEmpty()) {
            stored.check(updates, existing);
          }
          if (!absent.isEmpty()) {
            session.refusals().requireGrant(need(entity, Right.INSERT), inserts.judge());
            if (entity.getGenerator().generatedOnExecution()) {
              throw session
                  .refusals()
                  .of(
                      Denial.UNSUPPORTED,
                      "an upsert of a new row whose id the database generates",
                      need(entity, Right.INSERT),
                      inserts.judge());
            }
          }
        });
    for (Row row : rows) {
      EntityKey key = new EntityKey(row.id(), entity);
      if (absent.remove(key)) {
        commit.beginInsert(inserts, row::id);
        entity.getInsertCoordinator().insert(row.object(), row.id(), row.state(), hibernate);
        WrittenRows.of(session).insertEnded();
        commit.await(key, inserts, null);
      } else {
        commit.await(key, updates, null);
        row.merge()
            .update(
                row.object(),
                row.id(),
                null,
                row.state(),
                row.oldVersion(),
                null,
                null,
                false,
                hibernate);
      }
    }
  }

  private Need need(EntityPersister entity, Right right) {
    return Need.of(session.guard().model().entity(entity), right);
  }
}
