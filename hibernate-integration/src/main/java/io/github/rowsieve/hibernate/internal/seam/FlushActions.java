package io.github.rowsieve.hibernate.internal.seam;

import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.List;
import java.util.Map;
import org.hibernate.action.internal.CollectionRemoveAction;
import org.hibernate.action.internal.EntityDeleteAction;
import org.hibernate.engine.internal.Cascade;
import org.hibernate.engine.internal.CascadePoint;
import org.hibernate.engine.spi.CascadingAction;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PersistContext;
import org.hibernate.internal.EmptyInterceptor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Steps of a flush or a delete that Hibernate offers only as a whole. */
public final class FlushActions {
  /** Walks the cascades as a flush does, but persists nothing. */
  @SuppressWarnings("unchecked") // The wrapper stands for the same action.
  private static final CascadingAction<PersistContext> ORPHANS_ONLY =
      Forwarding.wrap(
          CascadingAction.class,
          CascadingActions.PERSIST_ON_FLUSH,
          Map.of("cascade", (arguments, original) -> null));

  private FlushActions() {}

  public static void removeOrphans(EventSource session, Object parent, EntityPersister persister) {
    PersistenceContext context = session.getPersistenceContextInternal();
    context.incrementCascadeLevel();
    try {
      Cascade.cascade(
          ORPHANS_ONLY,
          CascadePoint.BEFORE_FLUSH,
          session,
          persister,
          parent,
          PersistContext.create());
    } finally {
      context.decrementCascadeLevel();
    }
  }

  /**
   * Whether the database deletes the collection's rows with their owner, which is being deleted.
   */
  public static boolean skipsRemoval(
      EventSource session, CollectionPersister collection, Object key) {
    return org.hibernate.engine.internal.Collections.skipRemoval(session, collection, key);
  }

  public static boolean hasInterceptor(EventSource session) {
    return session.getInterceptor() != EmptyInterceptor.INSTANCE;
  }

  /** Schedules the deletion of a row that is not loaded, and of the collections that it owns. */
  public static void deleteUnloaded(
      EventSource session, EntityKey key, List<CollectionPersister> owned) {
    PersistenceContext context = session.getPersistenceContextInternal();
    if (context.containsDeletedUnloadedEntityKey(key)) {
      return;
    }
    context.registerDeletedUnloadedEntityKey(key);
    for (CollectionPersister collection : owned) {
      if (!skipsRemoval(session, collection, key.getIdentifier())) {
        session
            .getActionQueue()
            .addAction(new CollectionRemoveAction(collection, key.getIdentifier(), session));
      }
    }
    session
        .getActionQueue()
        .addAction(new EntityDeleteAction(key.getIdentifier(), key.getPersister(), session));
  }
}
