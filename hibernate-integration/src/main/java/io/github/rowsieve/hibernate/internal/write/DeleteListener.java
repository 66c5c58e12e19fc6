package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.FlushActions;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.event.service.spi.EventListenerGroups;
import org.hibernate.event.spi.DeleteContext;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.jpa.event.spi.CallbackRegistry;
import org.hibernate.jpa.event.spi.CallbackType;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;

/**
 * Lets an open entity be removed by reference without a select. Hibernate gives that shortcut up
 * for all entities once anyone listens to deletes, as the write checks do. It also completes the
 * cascade from a partial collection.
 */
public final class DeleteListener extends StandardListeners.Delete {
  private final Guard guard;

  public DeleteListener(Guard guard) {
    this.guard = guard;
  }

  @Override
  public void onDelete(DeleteEvent event, DeleteContext seen) {
    EventSource session = event.getSession();
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(event.getObject());
    if (proxy != null && proxy.isUninitialized() && proxy.getSession() == session) {
      EntityPersister entity =
          session.getFactory().getMappingMetamodel().getEntityDescriptor(proxy.getEntityName());
      EntityKey key = session.generateEntityKey(proxy.getInternalIdentifier(), entity);
      EntityHolder holder = session.getPersistenceContextInternal().getEntityHolder(key);
      if (holder != null
          && holder.getEntity() == null
          && needsOnlyItsId(entity)
          && nobodyElseListens(session, entity)) {
        FlushActions.deleteUnloaded(
            session,
            key,
            Model.collections(entity).stream().filter(own -> !own.isInverse()).toList());
        return;
      }
    }
    deleteUnseenChildren(event, seen);
    super.onDelete(event, seen);
  }

  /** Hibernate's cascade goes by the loaded elements, which a rule may have made fewer. */
  private static void deleteUnseenChildren(DeleteEvent event, DeleteContext seen) {
    EventSource session = event.getSession();
    Object owner =
        Hibernate.isInitialized(event.getObject()) ? Hibernate.unproxy(event.getObject()) : null;
    EntityEntry entry =
        owner == null ? null : session.getPersistenceContextInternal().getEntry(owner);
    if (owner != null
        && entry != null
        && entry.getPersister().hasCascadeDelete()
        && !entry.getStatus().isDeletedOrGone()) {
      UnseenElements.of(SessionAccess.of(session))
          .deletedWith(owner, entry.getPersister())
          .forEach(child -> session.delete(null, child, false, seen));
    }
  }

  private boolean needsOnlyItsId(EntityPersister entity) {
    return !guard.watches(entity)
        && !entity.hasSubclasses()
        && !entity.hasCascadeDelete()
        && !entity.hasNaturalIdentifier()
        && !entity.hasCollectionNotReferencingPK()
        && Mappings.tenantAttribute(entity) == null;
  }

  private static boolean nobodyElseListens(EventSource session, EntityPersister entity) {
    EventListenerGroups listeners = session.getFactory().getEventListenerGroups();
    CallbackRegistry callbacks = session.getFactory().getEventEngine().getCallbackRegistry();
    return !FlushActions.hasInterceptor(session)
        && listeners.eventListenerGroup_PRE_DELETE.count() == 1
        && listeners.eventListenerGroup_POST_DELETE.count() <= 1
        && listeners.eventListenerGroup_POST_COMMIT_DELETE.isEmpty()
        && Stream.of(CallbackType.PRE_REMOVE, CallbackType.POST_REMOVE)
            .noneMatch(type -> callbacks.hasRegisteredCallbacks(entity.getMappedClass(), type));
  }
}
