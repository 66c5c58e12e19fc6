package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.seam.FlushActions;
import java.util.IdentityHashMap;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.CascadeStyle;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.type.CollectionType;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** What the next flush will cascade to. */
final class PendingCascades {

  private final EventSource session;
  private final PersistenceContext context;
  private final IdentityHashMap<Object, EntityPersister> newChildren = new IdentityHashMap<>();

  private PendingCascades(EventSource session) {
    this.session = session;
    this.context = session.getPersistenceContextInternal();
  }

  /** Removes orphans now. New children may be half built, so they are only returned. */
  static IdentityHashMap<Object, EntityPersister> follow(EventSource session) {
    PendingCascades cascades = new PendingCascades(session);
    for (Map.Entry<Object, EntityEntry> managed : cascades.context.reentrantSafeEntityEntries()) {
      Status status = managed.getValue().getStatus();
      EntityPersister persister = managed.getValue().getPersister();
      if ((status == Status.MANAGED || status == Status.READ_ONLY) && persister.hasCascades()) {
        FlushActions.removeOrphans(session, managed.getKey(), persister);
        cascades.findChildren(managed.getKey(), persister);
      }
    }
    return cascades.newChildren;
  }

  private void findChildren(Object parent, EntityPersister persister) {
    CascadeStyle[] styles = persister.getPropertyCascadeStyles();
    for (int i = 0; i < styles.length; i++) {
      if (persists(styles[i])
          && Hibernate.isPropertyInitialized(parent, persister.getPropertyNames()[i])) {
        visit(persister.getValue(parent, i), persister.getPropertyTypes()[i]);
      }
    }
  }

  private void visit(@Nullable Object value, Type type) {
    if (value == null) {
      return;
    }
    if (type instanceof CollectionType collection) {
      Type element = collection.getElementType(session.getFactory());
      CascadingActions.PERSIST_ON_FLUSH
          .getCascadableChildrenIterator(session, collection, value)
          .forEachRemaining(child -> visit(child, element));
    } else if (type instanceof ComponentType component) {
      Object[] parts = component.getPropertyValues(value, session);
      for (int i = 0; i < parts.length; i++) {
        if (persists(component.getCascadeStyle(i))) {
          visit(parts[i], component.getSubtypes()[i]);
        }
      }
    } else if (type.isAssociationType() && isNew(value)) {
      EntityPersister persister = session.getEntityPersister(null, value);
      newChildren.put(value, persister);
      findChildren(value, persister);
    }
  }

  private boolean isNew(Object child) {
    return HibernateProxy.extractLazyInitializer(child) == null
        && context.getEntry(child) == null
        && !newChildren.containsKey(child);
  }

  private static boolean persists(CascadeStyle style) {
    return style.doCascade(CascadingActions.PERSIST_ON_FLUSH);
  }
}
