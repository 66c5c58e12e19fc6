package io.github.rowsieve.hibernate.internal.collection;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.rows.CollectionRows;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.hibernate.collection.spi.PersistentArrayHolder;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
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

  /**
   * Whether the database holds rows that a loaded collection did not get. Values have no ids, so
   * they are counted.
   */
  public static boolean exceed(
      SessionAccess session,
      CollectionPersister collection,
      Object ownerId,
      @Nullable Object snapshot) {
    if (entityIn(collection) != null
        && !new StoredElements(session, collection, ownerId).notLoadedIn(snapshot).isEmpty()) {
      return true;
    }
    // A map may have one element under several keys.
    return (entityIn(collection) == null || snapshot instanceof Map)
        && session
                .rows()
                .collections()
                .visible(session.session(), collection, ownerId, new CollectionRows.Test())
                .count()
            > countOf(snapshot);
  }

  public static long countOf(@Nullable Object collection) {
    return elementsOf(collection).stream().filter(Objects::nonNull).count();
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
                : collection instanceof PersistentArrayHolder<?> holder
                    ? elementsOf(holder.getArray())
                    : collection != null && collection.getClass().isArray()
                        ? IntStream.range(0, Array.getLength(collection))
                            .mapToObj(i -> Array.get(collection, i))
                            .toList()
                        : List.of());
  }

  /** The ids of those elements that have one. */
  public static List<Object> idsOf(
      @Nullable Object collection, EntityPersister type, SessionAccess session) {
    return elementsOf(collection).stream()
        .filter(Objects::nonNull)
        .map(element -> Ids.of(type, element, session.session()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** The ids of those elements or keys that a reach leads to. */
  public static List<Object> idsOf(
      @Nullable Object collection, Reach reach, SessionAccess session) {
    List<Object> held =
        elementsOf(
            reach.role() == Reach.Role.KEY && collection instanceof Map<?, ?> map
                ? map.keySet()
                : collection);
    held.removeIf(each -> !reach.entity().getMappedClass().isInstance(each));
    return idsOf(held, reach.entity(), session);
  }
}
