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
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.hibernate.collection.spi.PersistentBag;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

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
    HiddenElements hidden = new HiddenElements(session);
    if (!(removesAll || Model.isOrdered(persister))
        || !(PartialCollections.of(session).mayLackElements(collection, persister)
            || judges.stream().anyMatch(judge -> hidden.areRuled(persister, judge)))) {
      return;
    }
    // From here on nobody can add an element that would be removed unseen.
    session
        .rows()
        .lock(session.session(), persister.getOwnerEntityPersister(), List.of(ownerId), true);
    Authority judge = judges.isEmpty() ? session.author() : judges.get(0);
    BooleanSupplier hidesSome =
        () -> judges.stream().anyMatch(each -> hidden.existIn(persister, List.of(ownerId), each));
    CollectionMark mark = PartialCollections.markOf(collection);
    require(mark != CollectionMark.GAPS_CLOSED, persister, judge);
    // Where rows are only counted, one that another transaction has removed makes up for a hidden
    // one.
    boolean counted = StoredElements.entityIn(persister) == null || collection instanceof Map;
    if (!(loaded && StoredElements.exceed(session, persister, ownerId, entry.getSnapshot()))
        && !((!loaded || counted) && hidesSome.getAsBoolean())) {
      return;
    } else if (Model.isOrdered(persister)) {
      // What another transaction has added since is no more in the way than it is in Hibernate.
      require(
          loaded
              && mark != CollectionMark.OTHER_RULES
              && !judges.isEmpty()
              && !hidesSome.getAsBoolean(),
          persister,
          judge);
      return;
    }
    CollectionKey key = new CollectionKey(persister, entry.getLoadedKey());
    removals.put(key, removalOfSeen(collection, entry, persister, ownerId, judges));
    // The collection that replaces an unloaded one lacks them too.
    PartialCollections.of(session).keep(key);
  }

  private Runnable removalOfSeen(
      PersistentCollection<?> collection,
      CollectionEntry entry,
      CollectionPersister persister,
      Object ownerId,
      List<Authority> judges) {
    Object key = entry.getLoadedKey();
    PluralAttributeMapping attribute = persister.getAttributeMapping();
    EntityPersister elements = StoredElements.entityIn(persister);
    Authority judge = judges.isEmpty() ? session.author() : judges.get(0);
    boolean hasRowIds = attribute.getIdentifierDescriptor() != null;
    if (!collection.wasInitialized() && elements != null && !hasRowIds && !persister.hasIndex()) {
      List<Object> stored = new StoredElements(session, persister, ownerId).ids();
      List<Object> seen =
          Ids.without(
              elements,
              stored,
              judges.stream()
                  .flatMap(each -> RowJudge.of(session).forbidden(elements, stored, each).stream())
                  .toList());
      return () ->
          persister.deleteRows(
              new Deletions(seen.stream().distinct().map(id -> reference(elements, id)).toList()),
              key,
              session.session());
    } else if (!collection.wasInitialized()) {
      // It must load with the rules of whoever is judged.
      require(judges.equals(List.of(session.authority())), persister, judge);
      load(collection);
    }
    // Hibernate has no statement that finds such a row.
    if (elements == null
        && !hasRowIds
        && !(attribute.getIndexDescriptor() instanceof EntityValuedModelPart)) {
      LoadedValueRows rows =
          new LoadedValueRows(session, persister, key, requireNonNull(entry.getSnapshot()));
      require(rows.canBeDeleted(), persister, judge);
      return () -> CommitCheck.of(session).failing(() -> require(rows.delete(), persister, judge));
    }
    Deletions seen = new Deletions(entry.getSnapshot());
    return () -> persister.deleteRows(seen, key, session.session());
  }

  /**
   * A flush ignores the collections that come along only while Hibernate knows it to be writing.
   */
  private void load(PersistentCollection<?> collection) {
    PersistenceContext context = session.session().getPersistenceContextInternal();
    boolean before = context.isFlushing();
    context.setFlushing(true);
    try {
      collection.forceInitialization();
    } finally {
      context.setFlushing(before);
    }
  }

  /** Refuses a copy that lacks some, where the whole collection will be written from it. */
  void requireNone(CollectionPersister persister, PersistentCollection<?> copy, Object ownerId) {
    Object snapshot = Objects.requireNonNullElse(copy.getStoredSnapshot(), copy);
    require(
        persister.isInverse() || !StoredElements.exceed(session, persister, ownerId, snapshot),
        persister,
        session.author());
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
                        RowJudge.of(session).forbidden(elements, unseen, session.author()))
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

  private Object reference(EntityPersister entity, Object id) {
    return session.session().internalLoad(entity.getEntityName(), id, false, false);
  }

  static void forget(SessionAccess session) {
    SLOT.ifUsedIn(session, used -> used.removals.clear());
  }

  /** A collection that tells a persister which rows to delete, and nothing else. */
  @SuppressWarnings("serial")
  private static final class Deletions extends PersistentBag<Object> {
    private final @Nullable Object snapshot;

    Deletions(@Nullable Object snapshot) {
      this.snapshot = snapshot;
    }

    /** The snapshot of a map has the keys, and that of an id bag the rows' ids. */
    @Override
    public Iterator<?> getDeletes(CollectionPersister persister, boolean byElement) {
      return snapshot instanceof Map<?, ?> map && (!byElement || !persister.hasIndex())
          ? map.keySet().iterator()
          : StoredElements.elementsOf(snapshot).iterator();
    }
  }
}
