package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.ObjectReads;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.StaleObjectStateException;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** Locks and checks rows as the database holds them, before a write changes them. */
final class StoredRows {
  private final SessionGuard session;

  StoredRows(SessionGuard session) {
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

  boolean exists(EntityPersister entity, Object id) {
    hibernate().getJdbcCoordinator().executeBatch();
    return !guard()
        .rows()
        .passing(hibernate(), entity, List.of(id), new RowQueries.Test(), RowQueries.Rows.LOCKED)
        .isEmpty();
  }

  void check(Batch batch, List<Object> ids) {
    EntityPersister entity = batch.entity();
    Need need = batch.need(guard());
    session.refusals().requireGrant(need, batch.judge());
    session.refusals().requireGrant(guard().wholeObject(entity), batch.judge());
    RowQueries.Test test = guard().test(batch.judge(), guard().wholeObject(entity), need);
    if (test.passesAll()) {
      return;
    }
    requireTransaction(need, batch.judge());
    hibernate().getJdbcCoordinator().executeBatch();
    List<Object> passing =
        guard().rows().passing(hibernate(), entity, ids, test, RowQueries.Rows.LOCKED);
    if (passing.size() < ids.size()) {
      List<Object> failing = ObjectReads.without(entity, ids, passing);
      if (guard()
          .rows()
          .passing(hibernate(), entity, failing, new RowQueries.Test(), RowQueries.Rows.LOCKED)
          .isEmpty()) {
        throw new StaleObjectStateException(entity.getEntityName(), failing.get(0));
      }
      throw session.refusals().of(Denial.STORED_ROW, need, batch.judge());
    }
  }

  /** Without a transaction, no lock holds and no write can be taken back. */
  void requireTransaction(Need need, Authority judge) {
    if (!hibernate().isTransactionInProgress()) {
      throw session.refusals().of(Denial.NO_TRANSACTION, need, judge);
    }
  }

  private Guard guard() {
    return session.guard();
  }

  private SharedSessionContractImplementor hibernate() {
    return session.session();
  }
}
