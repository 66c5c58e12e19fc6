package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Marks the collections that a rule may have shortened. Such a one is never cached, and saving it
 * leaves the stored elements that it lacks.
 *
 * <p>The mark must go along when the collection is detached or serialized. So it is a value of
 * Hibernate's own field for the size of an unloaded collection, which a loaded one has no use for.
 */
public final class PartialCollections {
  private static final int MARK = -2;

  private final SessionGuard session;

  /** Hibernate clears the field when it writes a collection, or adds its queued elements. */
  private final Set<CollectionKey> toMarkAgain = new HashSet<>();

  private final Set<String> markedRoles = new HashSet<>();

  PartialCollections(SessionGuard session) {
    this.session = session;
  }

  public static boolean isPartial(@Nullable Object collection) {
    return collection instanceof AbstractPersistentCollection<?> own
        && own.wasInitialized()
        && Integer.valueOf(MARK).equals(PrivateField.CACHED_SIZE.get(own));
  }

  /** A collection of protected entities that got no row at all has not been marked. */
  public boolean mayLackElements(
      PersistentCollection<?> collection, CollectionPersister persister) {
    return isPartial(collection)
        || (collection.wasInitialized()
            && session.guard().guardedElements(persister) != null
            && collection.getStoredSnapshot() != null
            && collection.isSnapshotEmpty(collection.getStoredSnapshot()));
  }

  /** Takes a collection that is loaded, or is being loaded. */
  public void mark(PersistentCollection<?> collection, CollectionPersister persister) {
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
    markedRoles.add(persister.getRole());
    PrivateField.CACHED_SIZE.set(collection, MARK);
    if (collection.hasQueuedOperations()) {
      keep(new CollectionKey(persister, collection.getKey()));
    }
  }

  /** Such a session puts no collection of the role into the shared cache. */
  public boolean hasMarkedOneOf(String role) {
    return markedRoles.contains(role);
  }

  /** Has {@link #restoreMarks} mark whichever collection then has this key. */
  public void keep(CollectionKey key) {
    toMarkAgain.add(key);
  }

  public void restoreMarks() {
    for (CollectionKey key : toMarkAgain) {
      PersistentCollection<?> collection =
          session.session().getPersistenceContextInternal().getCollection(key);
      if (collection instanceof AbstractPersistentCollection<?> && collection.wasInitialized()) {
        PrivateField.CACHED_SIZE.set(collection, MARK);
      }
    }
    toMarkAgain.clear();
  }

  /** The partial collections that an object holds, by their persisters. */
  public Map<CollectionPersister, PersistentCollection<?>> heldBy(
      Object owner, EntityPersister entity) {
    Map<CollectionPersister, PersistentCollection<?>> held = new LinkedHashMap<>();
    for (AttributeMapping attribute :
        entity.hasCollections() ? Model.leaves(entity) : List.<AttributeMapping>of()) {
      if (attribute instanceof PluralAttributeMapping plural) {
        Object value = Model.valueOf(plural, owner);
        Object collection =
            value != null && value.getClass().isArray()
                ? session.session().getPersistenceContextInternal().getCollectionHolder(value)
                : value;
        if (collection instanceof PersistentCollection<?> own
            && mayLackElements(own, plural.getCollectionDescriptor())) {
          held.put(plural.getCollectionDescriptor(), own);
        }
      }
    }
    return held;
  }
}
