package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.ObjectReads;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.hibernate.internal.session.StoredElements;
import io.github.rowsieve.internal.policy.Need;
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
  private final SessionGuard session;

  /** What to do in place of deleting all of a collection's rows, for the length of a flush. */
  private final Map<CollectionKey, Runnable> removals = new HashMap<>();

  UnseenElements(SessionGuard session) {
    this.session = session;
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
        session.partials().mayLackElements(collection, persister)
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
            key, () -> session.writes().failing(() -> require(rows.delete(), persister, judge)));
      }
      return;
    }
    StoredElements stored = new StoredElements(session, persister, ownerId);
    List<Object> unseen =
        loaded
            ? stored.notLoadedIn(entry.getSnapshot())
            : judges.stream().flatMap(each -> stored.hiddenFrom(each).stream()).toList();
    if (!unseen.isEmpty()) {
      require(
          attribute.getIndexDescriptor() == null && attribute.getIdentifierDescriptor() == null,
          persister,
          judge);
      List<Object> seen = ObjectReads.without(elements, stored.ids(), unseen);
      removals.put(key, () -> unlink(persister, key.getKey(), elements, seen));
      // The collection that replaces an unloaded one lacks them too.
      session.partials().keep(key);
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
    session
        .partials()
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
                ObjectReads.without(
                        elements,
                        unseen,
                        session.reads().forbidden(elements, unseen, session.authority()))
                    .forEach(id -> children.add(reference(elements, id)));
              }
            });
    return children;
  }

  private void require(boolean holds, CollectionPersister persister, Authority judge) {
    if (!holds) {
      throw refusal(persister, judge);
    }
  }

  AccessViolationException refusal(CollectionPersister persister, Authority judge) {
    Model model = session.guard().model();
    String name =
        model.entity(persister.getOwnerEntityPersister())
            + "."
            + Model.pathOf(persister.getAttributeMapping());
    EntityPersister elements = session.guard().guardedElements(persister);
    return elements != null
        ? session
            .refusals()
            .of(Denial.HIDDEN_ROWS, name, Need.of(model.entity(elements), Right.READ), judge)
        : session
            .refusals()
            .of(
                name
                    + " lacks elements, since a rule applied to the query that fetched it, and this change would delete or move them. Roll back, and load it by itself or with left joins.");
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

  void forget() {
    removals.clear();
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
