package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;
import static org.hibernate.engine.internal.Collections.skipRemoval;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.model.Cascades;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.ObjectReads;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.hibernate.internal.session.StoredElements;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentBag;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Keeps the hidden elements of collections from being dropped, moved or unlinked. */
public final class CollectionChecks {
  private final SessionGuard session;

  /** For collections with hidden elements: the ids to unlink where Hibernate would unlink all. */
  private final Map<CollectionKey, List<Object>> removable = new HashMap<>();

  CollectionChecks(SessionGuard session) {
    this.session = session;
  }

  /** Checks the collections that the flush will write, and returns the owners that this changes. */
  List<Object> checkChanges() {
    PersistenceContext context = session.session().getPersistenceContextInternal();
    List<Object> owners = new ArrayList<>();
    context.forEachCollectionEntry(
        (collection, entry) -> {
          if (entry.isDoupdate() || entry.isDoremove()) {
            Object owner = context.getLoadedCollectionOwnerOrNull(collection);
            check(
                collection,
                entry,
                requireNonNull(entry.getLoadedPersister()),
                owner != null ? owner : collection.getOwner(),
                true,
                owners);
          }
          if (entry.isDorecreate()) {
            check(
                collection,
                entry,
                requireNonNull(entry.getCurrentPersister()),
                collection.getOwner(),
                false,
                owners);
          }
        },
        true);
    return owners;
  }

  private void check(
      PersistentCollection<?> collection,
      CollectionEntry entry,
      CollectionPersister persister,
      @Nullable Object owner,
      boolean stored,
      List<Object> owners) {
    Guard guard = session.guard();
    EntityPersister elements = guard.guardedElements(persister);
    if (elements == null && !guard.guards(persister.getOwnerEntityPersister())) {
      return;
    }
    EntityEntry ownerEntry =
        owner == null ? null : session.session().getPersistenceContextInternal().getEntry(owner);
    if (owner == null || ownerEntry == null) {
      // With @OnDelete, a deleted owner's collection lingers in the session, and writes nothing.
      if (stored
          && entry.isDoremove()
          && skipRemoval(session.session().asEventSource(), persister, entry.getLoadedKey())) {
        return;
      }
      throw session
          .refusals()
          .of(
              "the change to "
                  + persister.getRole()
                  + " cannot be checked, since its owner is not in the session.");
    }
    if (!persister.isInverse()) {
      owners.add(owner);
    }
    if (ownerEntry.getStatus().isDeletedOrGone()
        || (persister.isInverse() && !isOrdered(persister))) {
      return;
    }
    List<Authority> judges = session.ledger().judges(owner);
    if (stored && elements != null) {
      spareHidden(collection, entry, persister, elements, ownerEntry.getId(), judges);
    }
    if (collection.wasInitialized() && !(stored && entry.isDoremove())) {
      checkTaken(persister, collection, stored ? entry.getSnapshot() : null, judges);
    }
  }

  private void spareHidden(
      PersistentCollection<?> collection,
      CollectionEntry entry,
      CollectionPersister persister,
      EntityPersister elements,
      Object ownerId,
      List<Authority> judges) {
    boolean loaded = collection.wasInitialized();
    boolean removesAll =
        entry.isDoremove()
            || (loaded && (collection.empty() || collection.needsRecreate(persister)));
    if ((!removesAll && !isOrdered(persister))
        || (loaded ? !session.everFiltered() : judges.isEmpty())) {
      return;
    }
    StoredElements stored = new StoredElements(session, persister, ownerId);
    List<Object> hidden =
        loaded
            ? stored.notLoadedIn(entry)
            : judges.stream().flatMap(judge -> stored.hiddenFrom(judge).stream()).toList();
    if (hidden.isEmpty()) {
      return;
    }
    PluralAttributeMapping attribute = persister.getAttributeMapping();
    if (attribute.getIndexDescriptor() != null || attribute.getIdentifierDescriptor() != null) {
      throw hiddenRows(persister, elements, judges.isEmpty() ? session.authority() : judges.get(0));
    }
    removable.put(
        new CollectionKey(persister, entry.getLoadedKey()),
        ObjectReads.without(elements, stored.ids(), hidden));
  }

  /**
   * A one-to-many keeps its key in the element's row, so adding an element takes it from its owner.
   */
  private void checkTaken(
      CollectionPersister persister,
      Object collection,
      @Nullable Object before,
      List<Authority> judges) {
    if (!persister.isOneToMany() || judges.isEmpty()) {
      return;
    }
    Guard guard = session.guard();
    EntityPersister elements = persister.getElementPersister();
    List<Object> added =
        ObjectReads.without(
                elements,
                StoredElements.idsOf(collection, elements, session),
                StoredElements.idsOf(before, elements, session))
            .stream()
            .filter(id -> !isNew(session.session().generateEntityKey(id, elements)))
            .toList();
    for (Authority judge : judges) {
      if (guard.guards(elements)
          && !added.isEmpty()
          && !session.reads().forbidden(elements, added, judge).isEmpty()) {
        throw hiddenRows(persister, elements, judge);
      }
    }
    EntityPersister owner = persister.getOwnerEntityPersister();
    if (guard.guards(owner) && !persister.isInverse()) {
      guard.rows().owners(session.session(), persister, added).stream()
          .distinct()
          .forEach(id -> session.writes().checkUpdateOf(owner, id, judges));
    }
  }

  private boolean isNew(EntityKey key) {
    EntityHolder holder = session.session().getPersistenceContextInternal().getEntityHolder(key);
    EntityEntry entry = holder == null ? null : holder.getEntityEntry();
    return session.writes().isBeingInserted(key) || (entry != null && !entry.isExistsInDatabase());
  }

  /**
   * A copy that was loaded under wider rights must not drop what is hidden from whoever merges it.
   */
  public void checkMerged(CollectionPersister persister, PersistentCollection<?> copy) {
    if (persister.isInverse() && !persister.hasOrphanDelete()) {
      return;
    }
    EntityPersister elements = requireNonNull(session.guard().guardedElements(persister));
    List<Object> dropped =
        ObjectReads.without(
            elements,
            StoredElements.idsOf(copy.getStoredSnapshot(), elements, session),
            StoredElements.idsOf(copy, elements, session));
    Authority judge = session.authority();
    session
        .writes()
        .failing(
            () -> {
              if (!dropped.isEmpty()
                  && !session.reads().forbidden(elements, dropped, judge).isEmpty()) {
                throw hiddenRows(persister, elements, judge);
              }
            });
  }

  /** A stateless update writes every owned collection anew, from a copy that may lack elements. */
  void checkRewrite(Object owner, EntityPersister entity) {
    Authority authority = session.authority();
    for (CollectionPersister persister : guardedCollections(entity)) {
      if (!persister.isInverse()) {
        requireNoneHidden(persister, entity.getIdentifier(owner, session.session()), authority);
      }
    }
    checkStatelessLinks(owner, entity);
  }

  /** A stateless write links the elements with no flush to announce it. */
  void checkStatelessLinks(Object owner, EntityPersister entity) {
    for (AttributeMapping attribute : Model.leaves(entity)) {
      if (attribute instanceof PluralAttributeMapping plural
          && !plural.getCollectionDescriptor().isInverse()) {
        Object collection = entity.getPropertyValue(owner, Model.pathOf(plural));
        if (collection != null && Hibernate.isInitialized(collection)) {
          checkTaken(
              plural.getCollectionDescriptor(), collection, null, session.ledger().judges(null));
        }
      }
    }
  }

  /**
   * Deleting an owner must not reach a hidden element, through Hibernate or through the database.
   */
  public void checkDeletion(EntityPersister entity, Object id, List<Authority> judges) {
    for (Authority judge : judges) {
      checkDeletion(entity, id, judge, new HashSet<>());
    }
  }

  private void checkDeletion(
      EntityPersister entity, Object id, Authority judge, Set<EntityKey> seen) {
    if (seen.add(new EntityKey(id, entity))) {
      collectionsOfFamily(entity).forEach(persister -> requireNoneHidden(persister, id, judge));
      checkDependents(session.guard().model().entity(entity), id, judge, seen);
    }
  }

  /** Whether {@link #checkDeletion} could refuse any row of the entity. */
  public boolean deletionNeedsCheck(EntityPersister entity, Authority judge) {
    Guard guard = session.guard();
    return Stream.concat(
            guard.tables().cascadeNeeds(guard.model().entity(entity)).stream(),
            collectionsOfFamily(entity)
                .map(
                    persister ->
                        guard.wholeObject(requireNonNull(guard.guardedElements(persister)))))
        .anyMatch(need -> guard.filter(need, judge) != null);
  }

  private Stream<CollectionPersister> collectionsOfFamily(EntityPersister entity) {
    Model model = session.guard().model();
    return model.entity(entity).family().stream()
        .flatMap(member -> guardedCollections(model.persister(member)).stream())
        .distinct();
  }

  private void checkDependents(EntityInfo parent, Object id, Authority judge, Set<EntityKey> seen) {
    Guard guard = session.guard();
    if (guard.tables().cascadeNeeds(parent).stream()
        .allMatch(need -> guard.filter(need, judge) == null)) {
      return;
    }
    for (EntityInfo type : parent.family()) {
      for (Cascades.Dependent dependent : guard.model().cascades().dependents(type)) {
        EntityPersister child = guard.model().persister(dependent.child());
        List<Object> ids =
            guard
                .rows()
                .dependents(session.session(), guard.model().persister(type), dependent, child, id);
        Need need = Need.of(dependent.child(), dependent.right());
        if (guard.guards(child)
            && !ids.isEmpty()
            && !session
                .reads()
                .failing(child, ids, judge, guard.wholeObject(child), need)
                .isEmpty()) {
          throw session.refusals().of(Denial.HIDDEN_ROWS, "@OnDelete from " + parent, need, judge);
        }
        if (dependent.right() == Right.DELETE) {
          ids.forEach(childId -> checkDeletion(child, childId, judge, seen));
        }
      }
    }
  }

  private void requireNoneHidden(CollectionPersister persister, Object ownerId, Authority judge) {
    EntityPersister elements = requireNonNull(session.guard().guardedElements(persister));
    if (session.guard().filter(session.guard().wholeObject(elements), judge) != null
        && !new StoredElements(session, persister, ownerId).hiddenFrom(judge).isEmpty()) {
      throw hiddenRows(persister, elements, judge);
    }
  }

  private List<CollectionPersister> guardedCollections(EntityPersister entity) {
    return Model.leaves(entity).stream()
        .filter(AttributeMapping::isPluralAttributeMapping)
        .map(attribute -> attribute.asPluralAttributeMapping().getCollectionDescriptor())
        .filter(persister -> session.guard().guardedElements(persister) != null)
        .toList();
  }

  private AccessViolationException hiddenRows(
      CollectionPersister persister, EntityPersister elements, Authority judge) {
    Model model = session.guard().model();
    String name =
        model.entity(persister.getOwnerEntityPersister())
            + "."
            + Model.pathOf(persister.getAttributeMapping());
    return session
        .refusals()
        .of(Denial.HIDDEN_ROWS, name, Need.of(model.entity(elements), Right.READ), judge);
  }

  private static boolean isOrdered(CollectionPersister persister) {
    return persister.getCollectionSemantics().getCollectionClassification()
        == CollectionClassification.LIST;
  }

  /** Unlinks the visible elements one by one, if some are hidden. Tells whether it did. */
  public boolean removeVisible(CollectionPersister persister, Object key) {
    List<Object> ids = removable.remove(new CollectionKey(persister, key));
    if (ids == null) {
      return false;
    }
    SharedSessionContractImplementor hibernate = session.session();
    String entityName = requireNonNull(session.guard().guardedElements(persister)).getEntityName();
    persister.deleteRows(
        new Deletions(
            ids.stream()
                .distinct()
                .map(id -> hibernate.internalLoad(entityName, id, false, false))
                .toList()),
        key,
        hibernate);
    return true;
  }

  void forget() {
    removable.clear();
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
