package io.github.rowsieve.hibernate.internal.collection;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.CollectionFields;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Marks the collections that a rule may have shortened. Saving such a one leaves the stored
 * elements that it lacks. The mark goes along when the collection is detached or serialized.
 */
public final class PartialCollections {
  private static final SessionSlot<PartialCollections> SLOT =
      new SessionSlot<>(PartialCollections::new);

  private final SessionAccess session;

  /** Of the partial collections that a flush writes, and that it may replace with new ones. */
  private final Set<CollectionKey> toMarkAgain = new HashSet<>();

  private PartialCollections(SessionAccess session) {
    this.session = session;
  }

  public static PartialCollections of(SessionAccess session) {
    return SLOT.in(session);
  }

  public static boolean isPartial(@Nullable Object collection) {
    return markOf(collection) != null;
  }

  public static @Nullable CollectionMark markOf(@Nullable Object collection) {
    return collection instanceof AbstractPersistentCollection<?> own && own.wasInitialized()
        ? CollectionFields.markOf(own)
        : null;
  }

  /** A collection of protected entities that got no row at all has not been marked. */
  public boolean mayLackElements(
      PersistentCollection<?> collection, CollectionPersister persister) {
    return isPartial(collection)
        || (collection.wasInitialized()
            && session.guard().guardsContentsOf(persister)
            && collection.getStoredSnapshot() != null
            && collection.isSnapshotEmpty(collection.getStoredSnapshot()));
  }

  /** Takes a collection that is loaded, or is being loaded. */
  public void mark(
      PersistentCollection<?> collection, CollectionPersister persister, CollectionMark mark) {
    if (!(collection instanceof AbstractPersistentCollection<?>)) {
      throw session
          .refusals()
          .of(
              "a rule shortens "
                  + persister.getRole()
                  + ", whose class "
                  + collection.getClass().getName()
                  + " RowSieve cannot follow. Have it extend one of Hibernate's own collections.");
    }
    if (persister.hasCache()) {
      CacheableCollections.of(session).noteLoading(collection, persister);
    }
    if (collection.isInitializing()
        && Model.isOrdered(persister)
        && session.guard().guardsContentsOf(persister)) {
      ListGaps.of(session).watch(collection);
    }
    CollectionFields.mark(collection, mark);
  }

  /** Has {@link #restoreMarks} mark whichever collection then has this key. */
  public void keep(CollectionKey key) {
    toMarkAgain.add(key);
  }

  public static void restoreMarks(SessionAccess session) {
    SLOT.ifUsedIn(session, PartialCollections::markAgain);
  }

  private void markAgain() {
    for (CollectionKey key : toMarkAgain) {
      PersistentCollection<?> collection =
          session.session().getPersistenceContextInternal().getCollection(key);
      if (collection instanceof AbstractPersistentCollection<?> && collection.wasInitialized()) {
        CollectionFields.mark(collection, CollectionMark.OTHER_RULES);
      }
    }
    toMarkAgain.clear();
  }

  /** The partial collections that an object holds, by their persisters. */
  public Map<CollectionPersister, PersistentCollection<?>> heldBy(
      Object owner, EntityPersister entity) {
    Map<CollectionPersister, PersistentCollection<?>> held = new LinkedHashMap<>();
    for (CollectionPersister persister : Model.collections(entity)) {
      PersistentCollection<?> own = in(owner, persister);
      if (own != null && mayLackElements(own, persister)) {
        held.put(persister, own);
      }
    }
    return held;
  }

  /**
   * Hibernate's collection in an object's attribute, or what it keeps beside an array; null if
   * there is none.
   */
  public @Nullable PersistentCollection<?> in(Object owner, CollectionPersister persister) {
    Object value = Model.valueOf(persister.getAttributeMapping(), owner);
    return value != null && value.getClass().isArray()
        ? session.session().getPersistenceContextInternal().getCollectionHolder(value)
        : value instanceof PersistentCollection<?> own ? own : null;
  }
}
