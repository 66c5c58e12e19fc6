package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.CheckGroup;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ComparedUpdates;
import io.github.rowsieve.hibernate.internal.judge.DeletionChecks;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.hibernate.StaleObjectStateException;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** Locks and checks rows as the database holds them, before a write changes them. */
final class StoredRowChecks {
  private final SessionAccess session;

  StoredRowChecks(SessionAccess session) {
    this.session = session;
  }

  /**
   * A stateless write goes by the id alone, so an open class could stand in for a protected
   * sibling.
   */
  void requireOwnType(EntityPersister entity, Object id, Right right, Authority judge) {
    EntityPersister root = entity.getRootEntityDescriptor().getEntityPersister();
    if (hibernate().isStateless()
        && guard().guards(root)
        && !exists(entity, id)
        && exists(root, id)) {
      throw session
          .refusals()
          .of(Denial.STORED_ROW, Need.of(guard().model().entity(root), right), judge);
    }
  }

  private boolean exists(EntityPersister entity, Object id) {
    return !existing(entity, List.of(id)).isEmpty();
  }

  /** Locks those of the rows that exist, and returns their ids. */
  List<Object> existing(EntityPersister entity, List<Object> ids) {
    hibernate().getJdbcCoordinator().executeBatch();
    return guard()
        .rows()
        .passing(hibernate(), entity, ids, new RowQueries.Test(), RowQueries.Rows.LOCKED);
  }

  /**
   * Checks all that a flush changes. Every transaction locks the hierarchies in the order of their
   * names, and the rows of one in the order of their keys.
   */
  void check(Map<CheckGroup, List<Object>> batches) {
    Map<String, List<CheckGroup>> byRoot = new TreeMap<>();
    batches
        .keySet()
        .forEach(
            batch ->
                byRoot
                    .computeIfAbsent(
                        batch.entity().getRootEntityName(), unused -> new ArrayList<>())
                    .add(batch));
    for (List<CheckGroup> related : byRoot.values()) {
      List<CheckGroup> ruled =
          related.size() == 1
              ? List.of()
              : related.stream()
                  .filter(batch -> !test(batch).passesAll() || batch.comparesRows(guard()))
                  .toList();
      if (ruled.size() > 1 && hibernate().isTransactionInProgress()) {
        hibernate().getJdbcCoordinator().executeBatch();
        guard()
            .rows()
            .lock(
                hibernate(),
                ruled.get(0).entity().getRootEntityDescriptor().getEntityPersister(),
                ruled.stream()
                    .flatMap(batch -> requireNonNull(batches.get(batch)).stream())
                    .toList(),
                false);
      }
      related.forEach(batch -> check(batch, requireNonNull(batches.get(batch))));
    }
    byRoot.values().stream()
        .flatMap(List::stream)
        .filter(batch -> batch.right() == Right.DELETE)
        .forEach(
            batch ->
                new DeletionChecks(session)
                    .check(batch.entity(), requireNonNull(batches.get(batch)), batch.judge()));
  }

  /** What a stored row must pass. Throws if the judge lacks one of the rights altogether. */
  private RowQueries.Test test(CheckGroup batch) {
    if (!guard().guards(batch.entity())) {
      return new RowQueries.Test();
    }
    Need need = batch.need(guard());
    session.refusals().requireGrant(need, batch.judge());
    session.refusals().requireGrant(guard().wholeObject(batch.entity()), batch.judge());
    return session.test(batch.judge(), guard().wholeObject(batch.entity()), need);
  }

  void check(CheckGroup batch, List<Object> ids) {
    checkStored(batch, ids);
    if (batch.comparesRows(guard())) {
      ComparedUpdates.of(session).noteStored(batch, ids);
    }
  }

  private void checkStored(CheckGroup batch, List<Object> ids) {
    EntityPersister entity = batch.entity();
    Need need = batch.need(guard());
    RowQueries.Test test = test(batch);
    if (test.passesAll() && !batch.comparesRows(guard())) {
      return;
    }
    session.refusals().requireTransaction(need, batch.judge());
    hibernate().getJdbcCoordinator().executeBatch();
    List<Object> passing =
        guard().rows().passing(hibernate(), entity, ids, test, RowQueries.Rows.LOCKED);
    if (passing.size() < ids.size()) {
      List<Object> failing = Ids.without(entity, ids, passing);
      if (guard()
          .rows()
          .passing(hibernate(), entity, failing, new RowQueries.Test(), RowQueries.Rows.LOCKED)
          .isEmpty()) {
        throw new StaleObjectStateException(entity.getEntityName(), failing.get(0));
      }
      throw session.refusals().of(Denial.STORED_ROW, need, batch.judge());
    }
  }

  private Guard guard() {
    return session.guard();
  }

  private SharedSessionContractImplementor hibernate() {
    return session.session();
  }

  /** Checks a row that a write changes in passing, with no object and no event of its own. */
  void checkUpdateOf(EntityPersister entity, Object id, List<Authority> judges, String... changed) {
    CommitCheck commit = CommitCheck.of(session);
    boolean confirmed = session.activity().isInFlush() || hibernate().isStateless();
    for (Authority judge : judges.stream().filter(each -> !each.isPrivileged()).toList()) {
      CheckGroup batch = new CheckGroup(entity, Right.UPDATE, judge);
      if (confirmed) {
        commit.failing(() -> check(batch, List.of(id)));
        ComparedUpdates.of(session).noteChanged(batch, id, List.of(changed));
        commit.await(hibernate().generateEntityKey(id, entity), batch, null);
      } else {
        commit.failing(() -> checkStored(batch, List.of(id)));
      }
    }
  }
}
