package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.Status;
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

/** Passes Hibernate's write events on to the session's checks. */
public final class WriteListener
    implements FlushEntityEventListener,
        PreInsertEventListener,
        PostInsertEventListener,
        PreUpdateEventListener,
        PostUpdateEventListener,
        PreDeleteEventListener,
        PreUpsertEventListener,
        PostUpsertEventListener {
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
    announce(event);
    if (guard.watches(event.getPersister())) {
      checks(event.getSession()).beforeInsert(event.getEntity(), event.getPersister());
    }
    return false;
  }

  @Override
  public void onPostInsert(PostInsertEvent event) {
    if (guard.watches(event.getPersister())) {
      checks(event.getSession())
          .afterInsert(event.getEntity(), event.getId(), event.getPersister());
    }
  }

  @Override
  public boolean onPreUpdate(PreUpdateEvent event) {
    announce(event);
    if (guard.watches(event.getPersister())) {
      checks(event.getSession())
          .beforeChange(event.getEntity(), event.getId(), event.getPersister(), Right.UPDATE);
    }
    return false;
  }

  @Override
  public void onPostUpdate(PostUpdateEvent event) {
    if (guard.guards(event.getPersister())) {
      checks(event.getSession()).afterWrite();
    }
  }

  @Override
  public boolean onPreDelete(PreDeleteEvent event) {
    announce(event);
    if (guard.watches(event.getPersister())) {
      checks(event.getSession())
          .beforeChange(event.getEntity(), event.getId(), event.getPersister(), Right.DELETE);
    }
    return false;
  }

  @Override
  public boolean onPreUpsert(PreUpsertEvent event) {
    announce(event);
    return guard.watches(event.getPersister())
        && checks(event.getSession())
            .beforeUpsert(event.getEntity(), event.getId(), event.getPersister());
  }

  @Override
  public void onPostUpsert(PostUpsertEvent event) {
    if (guard.guards(event.getPersister())) {
      checks(event.getSession()).afterWrite();
    }
  }

  /** For open entities too, since a rule may read them. */
  private static void announce(AbstractPreDatabaseOperationEvent event) {
    SessionGuard session = SessionGuard.of(event.getSession());
    session.loan().refuse();
    session.invalidation().beforeWrite(event.getPersister());
  }

  private static WriteChecks checks(SharedSessionContractImplementor session) {
    return SessionGuard.of(session).writes();
  }
}
