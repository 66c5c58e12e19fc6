package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
 * <p>The mark must go along when the collection is detached or serialized. So it starts the value
 * of Hibernate's own field that names the factory to load from, which a loaded collection has no
 * use for.
 */
public final class PartialCollections {
  private static final String MARK = "partial:";

  private final SessionGuard session;

  /** Of the partial collections that a flush writes, and that it may replace with new ones. */
  private final Set<CollectionKey> toMarkAgain = new HashSet<>();

  private final Set<String> markedRoles = new HashSet<>();

  PartialCollections(SessionGuard session) {
    this.session = session;
  }

  public static boolean isPartial(@Nullable Object collection) {
    return collection instanceof AbstractPersistentCollection<?> own
        && own.wasInitialized()
        && isMarked(own);
  }

  private static boolean isMarked(PersistentCollection<?> collection) {
    return PrivateField.FACTORY_UUID.get(collection) instanceof String text
        && text.startsWith(MARK);
  }

  private static void setMark(PersistentCollection<?> collection) {
    if (!isMarked(collection)) {
      PrivateField.FACTORY_UUID.set(
          collection, MARK + Objects.toString(PrivateField.FACTORY_UUID.get(collection), ""));
    }
  }

  /** For a collection that is being unloaded. */
  static void removeMark(PersistentCollection<?> collection) {
    if (PrivateField.FACTORY_UUID.get(collection) instanceof String text && text.startsWith(MARK)) {
      PrivateField.FACTORY_UUID.set(
          collection, text.equals(MARK) ? null : text.substring(MARK.length()));
    }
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
    setMark(collection);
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
        setMark(collection);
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
