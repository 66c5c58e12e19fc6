package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.Model;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/**
 * The ids of all that the database holds in one collection of protected entities, hidden or not.
 */
public final class StoredElements {
  private final SessionGuard session;
  private final EntityPersister elements;
  private final List<Object> ids;

  public StoredElements(SessionGuard session, CollectionPersister collection, Object ownerId) {
    this.session = session;
    this.elements = requireNonNull(session.guard().guardedElements(collection));
    EntityPersister ownerType = collection.getOwnerEntityPersister();
    this.ids =
        session
            .guard()
            .rows()
            .related(
                session.session(),
                ownerType,
                Model.pathOf(collection.getAttributeMapping()),
                ownerId);
  }

  public List<Object> ids() {
    return ids;
  }

  public List<Object> hiddenFrom(Authority authority) {
    return session.reads().forbidden(elements, ids, authority);
  }

  /** The stored elements that a loaded collection did not get. */
  public List<Object> notLoadedIn(CollectionEntry entry) {
    return ObjectReads.without(elements, ids, idsOf(entry.getSnapshot(), elements, session));
  }

  /** Whether a collection is stored and has no change to write. */
  public static boolean isClean(
      PersistentCollection<?> collection, @Nullable CollectionEntry entry) {
    return entry != null
        && entry.getLoadedPersister() != null
        && !collection.isDirty()
        && (!collection.wasInitialized()
            || entry.getSnapshot() == null
            || collection.equalsSnapshot(entry.getLoadedPersister()));
  }

  /** The elements of a collection, or the values of a map. */
  public static List<Object> elementsOf(@Nullable Object collection) {
    return new ArrayList<>(
        collection instanceof Map<?, ?> map
            ? map.values()
            : collection instanceof Collection<?> all ? all : List.of());
  }

  /** The ids of those elements that have one. */
  public static List<Object> idsOf(
      @Nullable Object collection, EntityPersister type, SessionGuard session) {
    return elementsOf(collection).stream()
        .filter(Objects::nonNull)
        .map(
            element -> {
              LazyInitializer proxy = HibernateProxy.extractLazyInitializer(element);
              return proxy != null
                  ? proxy.getInternalIdentifier()
                  : type.getIdentifier(element, session.session());
            })
        .filter(Objects::nonNull)
        .toList();
  }
}
