package io.github.rowsieve.hibernate.internal.collection;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/** The ids of all that the database holds in one collection of entities, hidden or not. */
public final class StoredElements {
  private final SessionAccess session;
  private final EntityPersister elements;
  private final List<Object> ids;

  public StoredElements(SessionAccess session, CollectionPersister collection, Object ownerId) {
    this.session = session;
    this.elements = requireNonNull(entityIn(collection));
    EntityPersister ownerType = collection.getOwnerEntityPersister();
    this.ids =
        session
            .rows()
            .related()
            .of(
                session.session(),
                ownerType,
                Model.pathOf(collection.getAttributeMapping()),
                ownerId);
  }

  /** Null for a collection of values. */
  public static @Nullable EntityPersister entityIn(CollectionPersister collection) {
    return collection.getAttributeMapping().getElementDescriptor()
            instanceof EntityValuedModelPart part
        ? part.getEntityMappingType().getEntityPersister()
        : null;
  }

  public List<Object> ids() {
    return ids;
  }

  /** The stored elements that a loaded collection did not get. */
  public List<Object> notLoadedIn(@Nullable Object snapshot) {
    List<Object> loaded = idsOf(snapshot, elements, session);
    List<Object> missing = Ids.without(elements, ids, loaded);
    // An element that was first found by its id keeps that id as the application spelt it.
    List<Object> unmatched = missing.isEmpty() ? List.of() : Ids.without(elements, loaded, ids);
    return Ids.without(
        elements, missing, session.rows().asStored(session.session(), elements, unmatched));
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
            : collection instanceof Collection<?> all
                ? all
                : collection instanceof Object[] array ? Arrays.asList(array) : List.of());
  }

  /** The ids of those elements that have one. */
  public static List<Object> idsOf(
      @Nullable Object collection, EntityPersister type, SessionAccess session) {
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
