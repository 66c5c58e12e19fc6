package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.RowState;
import io.github.rowsieve.hibernate.internal.judge.StatelessInvalidation;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.Arrays;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.AbstractPostDatabaseOperationEvent;
import org.hibernate.event.spi.AbstractPreDatabaseOperationEvent;
import org.hibernate.event.spi.FlushEntityEvent;
import org.hibernate.event.spi.FlushEntityEventListener;
import org.hibernate.event.spi.PostInsertEvent;
import org.hibernate.event.spi.PostInsertEventListener;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.event.spi.PostUpsertEvent;
import org.hibernate.event.spi.PostUpsertEventListener;
import org.hibernate.event.spi.PreDeleteEvent;
import org.hibernate.event.spi.PreDeleteEventListener;
import org.hibernate.event.spi.PreInsertEvent;
import org.hibernate.event.spi.PreInsertEventListener;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;
import org.hibernate.event.spi.PreUpsertEvent;
import org.hibernate.event.spi.PreUpsertEventListener;
import org.hibernate.event.spi.ReplicateEvent;
import org.hibernate.event.spi.ReplicateEventListener;
import org.hibernate.persister.entity.EntityPersister;

/** Passes Hibernate's write events on to the session's checks. */
@SuppressWarnings({"deprecation", "removal"}) // Applications can still call replicate.
public final class WriteListener
    implements FlushEntityEventListener,
        PreInsertEventListener,
        PostInsertEventListener,
        PreUpdateEventListener,
        PostUpdateEventListener,
        PreDeleteEventListener,
        PreUpsertEventListener,
        PostUpsertEventListener,
        ReplicateEventListener {
  private final Guard guard;

  public WriteListener(Guard guard) {
    this.guard = guard;
  }

  @Override
  public void onFlushEntity(FlushEntityEvent event) {
    EntityEntry entry = event.getEntityEntry();
    int[] dirty = event.getDirtyProperties();
    if ((entry.getStatus() == Status.DELETED || (dirty != null && dirty.length > 0))
        && guard.watches(entry.getPersister())) {
      checks(event.getSession()).noteChanged(event.getEntity());
    }
  }

  @Override
  public boolean onPreInsert(PreInsertEvent event) {
    WriteChecks checks = announce(event);
    MappingSqlChecks.requireUnrestricted(
        SessionAccess.of(event.getSession()),
        event.getPersister().getEntityName(),
        event.getEntity());
    if (guard.watches(event.getPersister())) {
      checks.beforeInsert(event.getEntity(), event.getPersister());
    }
    SessionAccess.of(event.getSession()).activity().writingRow(true);
    return false;
  }

  @Override
  public void onPostInsert(PostInsertEvent event) {
    WriteChecks checks = finish(event);
    // Another listener may have vetoed the insert, which then has given no id.
    if (guard.watches(event.getPersister()) && event.getId() != null) {
      checks.afterInsert(
          event.getEntity(), written(event, event.getState(), RowState.Origin.INSERT));
    }
  }

  @Override
  public boolean onPreUpdate(PreUpdateEvent event) {
    beforeChange(event, Right.UPDATE);
    return false;
  }

  private void beforeChange(AbstractPreDatabaseOperationEvent event, Right right) {
    WriteChecks checks = announce(event);
    if (guard.watches(event.getPersister())) {
      checks.beforeChange(event.getEntity(), event.getId(), event.getPersister(), right);
    }
    if (right == Right.UPDATE) {
      beforeUpdate(event, checks);
    }
    // A listener for the end of a delete would make Hibernate load each proxy that it removes.
    SessionAccess.of(event.getSession()).activity().writingRow(right == Right.UPDATE);
  }

  @Override
  public void onPostUpdate(PostUpdateEvent event) {
    WriteChecks checks = finish(event);
    if (guard.guards(event.getPersister())) {
      checks.afterUpdate(written(event, event.getState(), RowState.Origin.UPDATE));
    }
  }

  @Override
  public boolean onPreDelete(PreDeleteEvent event) {
    beforeChange(event, Right.DELETE);
    if (event.getEntity() != null && !event.getSession().isStateless()) {
      UnseenElements.of(SessionAccess.of(event.getSession()))
          .removeWith(event.getEntity(), event.getPersister());
    }
    return false;
  }

  @Override
  public boolean onPreUpsert(PreUpsertEvent event) {
    WriteChecks checks = announce(event);
    if (guard.watches(event.getPersister())
        && !Upserts.of(SessionAccess.of(event.getSession())).areRuled(event.getPersister())) {
      checks.beforeChange(event.getEntity(), event.getId(), event.getPersister(), Right.UPDATE);
    }
    beforeUpdate(event, checks);
    SessionAccess.of(event.getSession()).activity().writingRow(true);
    return false;
  }

  private static void beforeUpdate(AbstractPreDatabaseOperationEvent event, WriteChecks checks) {
    MappingSqlChecks.requireUnrestricted(
        SessionAccess.of(event.getSession()),
        event.getPersister().getEntityName(),
        event.getEntity());
    if (event.getSession().isStateless()) {
      checks.beforeRewrite(event.getEntity(), event.getPersister());
    }
  }

  @Override
  public void onReplicate(ReplicateEvent event) {
    Object object = event.getObject();
    if (Hibernate.isInitialized(object)
        && !event
            .getSession()
            .getPersistenceContextInternal()
            .isEntryFor(Hibernate.unproxy(object))) {
      EntityPersister entity =
          event.getSession().getEntityPersister(event.getEntityName(), Hibernate.unproxy(object));
      checks(event.getSession()).beforeRewrite(Hibernate.unproxy(object), entity);
    }
  }

  @Override
  public void onPostUpsert(PostUpsertEvent event) {
    WriteChecks checks = finish(event);
    if (guard.guards(event.getPersister())) {
      checks.afterWrite();
    }
  }

  /** For open entities too, since a rule may read them. */
  private static WriteChecks announce(AbstractPreDatabaseOperationEvent event) {
    SessionAccess session = SessionAccess.of(event.getSession());
    session.borrowed().refuse();
    for (EntityInfo past : session.guard().historyWrittenBy(event.getPersister())) {
      session.refusals().requireHistoryWriter(past);
    }
    if (event.getSession().isStateless()) {
      session.activity().writingRow(false);
      CommitCheck.of(session).confirmInterruptedInsert();
    }
    StatelessInvalidation.of(session).beforeWrite(event.getPersister());
    return WriteChecks.of(session);
  }

  private static WriteChecks finish(AbstractPostDatabaseOperationEvent event) {
    SessionAccess session = SessionAccess.of(event.getSession());
    session.activity().writingRow(false);
    if (event.getSession().isStateless()) {
      WrittenRows.of(session).insertEnded();
    }
    return WriteChecks.of(session);
  }

  private static RowState written(
      AbstractPostDatabaseOperationEvent event, Object[] state, RowState.Origin origin) {
    return new RowState(
        event.getPersister(), event.getId(), Arrays.asList(state), origin, event.getSession());
  }

  private static WriteChecks checks(SharedSessionContractImplementor session) {
    return WriteChecks.of(SessionAccess.of(session));
  }
}
