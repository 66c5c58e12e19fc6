package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.collection.spi.PersistentBag;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Keeps the stored elements that a collection has not loaded when that collection is written. */
public final class UnseenElements {
  private static final SessionSlot<UnseenElements> SLOT = new SessionSlot<>(UnseenElements::new);

  private final SessionAccess session;

  /** What to do in place of deleting all of a collection's rows, for the length of a flush. */
  private final Map<CollectionKey, Runnable> removals = new HashMap<>();

  private UnseenElements(SessionAccess session) {
    this.session = session;
  }

  public static UnseenElements of(SessionAccess session) {
    return SLOT.in(session);
  }

  static boolean isOrdered(CollectionPersister persister) {
    return persister.isArray()
        || persister.getCollectionSemantics().getCollectionClassification()
            == CollectionClassification.LIST;
  }

  /** Arranges that the flush leaves them, or refuses the change. */
  void spare(
      PersistentCollection<?> collection,
      CollectionEntry entry,
      CollectionPersister persister,
      Object ownerId,
      List<Authority> judges) {
    boolean loaded = collection.wasInitialized();
    boolean removesAll =
        entry.isDoremove()
            || (loaded && (collection.empty() || collection.needsRecreate(persister)));
    EntityPersister elements = StoredElements.entityIn(persister);
    boolean mayLack =
        PartialCollections.of(session).mayLackElements(collection, persister)
            || (elements != null
                && session.guard().guards(elements)
                && judges.stream()
                    .anyMatch(
                        judge ->
                            session.guard().filter(session.guard().wholeObject(elements), judge)
                                != null));
    if (!mayLack || !(removesAll || isOrdered(persister))) {
      return;
    }
    // From here on nobody can add an element that would be removed unseen.
    session
        .rows()
        .lock(session.session(), persister.getOwnerEntityPersister(), List.of(ownerId), true);
    Authority judge = judges.isEmpty() ? session.authority() : judges.get(0);
    PluralAttributeMapping attribute = persister.getAttributeMapping();
    CollectionKey key = new CollectionKey(persister, entry.getLoadedKey());
    if (elements == null) {
      LoadedValueRows rows =
          new LoadedValueRows(
              session, persister, key.getKey(), requireNonNull(entry.getSnapshot()));
      if (rows.areFewerThanStored(ownerId)) {
        require(
            !isOrdered(persister)
                && attribute.getIdentifierDescriptor() == null
                && rows.canBeDeleted(),
            persister,
            judge);
        removals.put(
            key,
            () -> CommitCheck.of(session).failing(() -> require(rows.delete(), persister, judge)));
      }
      return;
    }
    StoredElements stored = new StoredElements(session, persister, ownerId);
    List<Object> unseen =
        loaded
            ? stored.notLoadedIn(entry.getSnapshot())
            : judges.stream()
                .flatMap(
                    each -> RowJudge.of(session).forbidden(elements, stored.ids(), each).stream())
                .toList();
    if (!unseen.isEmpty()) {
      require(
          attribute.getIndexDescriptor() == null && attribute.getIdentifierDescriptor() == null,
          persister,
          judge);
      List<Object> seen = Ids.without(elements, stored.ids(), unseen);
      removals.put(key, () -> unlink(persister, key.getKey(), elements, seen));
      // The collection that replaces an unloaded one lacks them too.
      PartialCollections.of(session).keep(key);
    }
  }

  /** Refuses a copy that lacks some, where the whole collection will be written from it. */
  void requireNone(CollectionPersister persister, PersistentCollection<?> copy, Object ownerId) {
    Object snapshot = Objects.requireNonNullElse(copy.getStoredSnapshot(), copy);
    require(
        persister.isInverse()
            || (StoredElements.entityIn(persister) == null
                ? !new LoadedValueRows(session, persister, ownerId, snapshot)
                    .areFewerThanStored(ownerId)
                : new StoredElements(session, persister, ownerId).notLoadedIn(snapshot).isEmpty()),
        persister,
        session.authority());
  }

  /**
   * The unseen elements that a deletion of the owner cascades to. A hidden one refuses it later.
   */
  List<Object> deletedWith(Object owner, EntityPersister entity) {
    List<Object> children = new ArrayList<>();
    PartialCollections.of(session)
        .heldBy(owner, entity)
        .forEach(
            (persister, collection) -> {
              EntityPersister elements = StoredElements.entityIn(persister);
              if (elements != null
                  && persister
                      .getAttributeMapping()
                      .getAttributeMetadata()
                      .getCascadeStyle()
                      .doCascade(CascadingActions.REMOVE)) {
                List<Object> unseen =
                    new StoredElements(
                            session, persister, entity.getIdentifier(owner, session.session()))
                        .notLoadedIn(collection.getStoredSnapshot());
                Ids.without(
                        elements,
                        unseen,
                        RowJudge.of(session).forbidden(elements, unseen, session.authority()))
                    .forEach(id -> children.add(reference(elements, id)));
              }
            });
    return children;
  }

  /**
   * Removes the rows that a deleted owner's partial collections have left. Hibernate takes one that
   * looks empty to have none. The deletion has been checked by now.
   */
  @SuppressWarnings("removal") // Only the type finds a key that is not the id.
  void removeWith(Object owner, EntityPersister entity) {

    PartialCollections.of(session)
        .heldBy(owner, entity)
        .forEach(
            (persister, collection) -> {
              if (PartialCollections.isPartial(collection)
                  && !persister.isInverse()
                  && !persister.isCascadeDeleteEnabled()) {
                persister.remove(
                    persister.getCollectionType().getKeyOfOwner(owner, session.session()),
                    session.session());
              }
            });
  }

  private void require(boolean holds, CollectionPersister persister, Authority judge) {
    if (!holds) {
      throw new HiddenElements(session).refusal(persister, judge);
    }
  }

  /** Removes only the seen elements, if the collection has others. Tells whether it did. */
  public boolean removeSeen(CollectionPersister persister, Object key) {
    Runnable removal = removals.remove(new CollectionKey(persister, key));
    if (removal != null) {
      removal.run();
    }
    return removal != null;
  }

  private void unlink(
      CollectionPersister persister, Object key, EntityPersister elements, List<Object> ids) {
    persister.deleteRows(
        new Deletions(ids.stream().distinct().map(id -> reference(elements, id)).toList()),
        key,
        session.session());
  }

  private Object reference(EntityPersister entity, Object id) {
    return session.session().internalLoad(entity.getEntityName(), id, false, false);
  }

  static void forget(SessionAccess session) {
    SLOT.ifUsedIn(session, used -> used.removals.clear());
  }

  /** A collection that tells a persister which rows to delete, and nothing else. */
  @SuppressWarnings("serial")
  private static final class Deletions extends PersistentBag<Object> {
    private final List<Object> elements;

    Deletions(List<Object> elements) {
      this.elements = elements;
    }

    @Override
    public Iterator<?> getDeletes(CollectionPersister persister, boolean indexIsFormula) {
      return elements.iterator();
    }
  }
}
