package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.collection.ShortenedArrays;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.judge.CheckGroup;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ComparedUpdates;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.CollectionRows;
import io.github.rowsieve.hibernate.internal.seam.FlushActions;
import io.github.rowsieve.internal.model.AttributeInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Keeps the hidden elements of collections from being dropped, moved or unlinked. */
public final class CollectionChecks {
  private final SessionAccess session;

  private final HiddenElements hidden;

  CollectionChecks(SessionAccess session) {
    this.session = session;
    this.hidden = new HiddenElements(session);
  }

  /** Checks the collections that the flush will write, and returns the owners that this changes. */
  List<Object> checkChanges() {
    PersistenceContext context = session.session().getPersistenceContextInternal();
    List<Object> owners = new ArrayList<>();
    // A check may load a collection, and with it others.
    List<Map.Entry<PersistentCollection<?>, CollectionEntry>> changed = new ArrayList<>();
    context.forEachCollectionEntry(
        (collection, entry) -> {
          if (entry.isDoupdate() || entry.isDoremove() || entry.isDorecreate()) {
            changed.add(Map.entry(collection, entry));
          }
        },
        false);
    for (Map.Entry<PersistentCollection<?>, CollectionEntry> change : changed) {
      PersistentCollection<?> collection = change.getKey();
      CollectionEntry entry = change.getValue();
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
    }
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
    boolean guarded = guard.guardsContentsOf(persister);
    boolean partial = stored && PartialCollections.isPartial(collection);
    if (partial) {
      PartialCollections.of(session).keep(new CollectionKey(persister, entry.getLoadedKey()));
    }
    MappingSqlChecks.requireUnrestricted(session, persister.getRole(), owner);
    if (!guarded && !partial && !guard.guards(persister.getOwnerEntityPersister())) {
      return;
    }
    EntityEntry ownerEntry =
        owner == null ? null : session.session().getPersistenceContextInternal().getEntry(owner);
    if (owner == null || ownerEntry == null) {
      if (stored && entry.isDoremove() && !collection.wasInitialized() && persister.isInverse()) {
        // What a failed load has left behind, which writes nothing.
        return;
      }
      // With @OnDelete, a deleted owner's collection lingers in the session, and writes nothing.
      if (stored
          && entry.isDoremove()
          && FlushActions.skipsRemoval(
              session.session().asEventSource(), persister, entry.getLoadedKey())) {
        return;
      }
      throw session
          .refusals()
          .of(
              "the change to "
                  + persister.getRole()
                  + " cannot be checked, since its owner is not in the session.");
    }
    if (!persister.isInverse() && guard.watches(ownerEntry.getPersister())) {
      owners.add(owner);
    }
    if (ownerEntry.getStatus().isDeletedOrGone()
        || (persister.isInverse() && !Model.isOrdered(persister))) {
      return;
    }
    List<Authority> judges = ChangeAuthors.of(session).judges(owner);
    if (ownerEntry.isExistsInDatabase()) {
      noteChanged(persister, ownerEntry.getPersister(), ownerEntry.getId(), judges);
    }
    if (stored
        && guarded
        && !partial
        && collection.wasInitialized()
        && session.hasReadBeyondAuthor()) {
      String attribute = Model.pathOf(persister.getAttributeMapping());
      judges.stream()
          .filter(
              judge ->
                  ChangeAuthors.of(session).changedOnlyByOthers(owner, judge).stream()
                      .noneMatch(changed -> AttributeInfo.isWithin(attribute, changed)))
          .forEach(judge -> requireHiddenKept(persister, collection, entry, judge));
    }
    if (partial || (stored && guarded)) {
      UnseenElements.of(session).spare(collection, entry, persister, ownerEntry.getId(), judges);
    }
    if (collection.wasInitialized() && !(stored && entry.isDoremove())) {
      checkTaken(persister, collection, stored ? entry.getSnapshot() : null, judges);
      if (guarded && ownerEntry.isExistsInDatabase() && collection instanceof Map<?, ?> map) {
        checkNewKeys(
            persister, map, stored ? entry.getSnapshot() : null, ownerEntry.getId(), judges);
      }
    }
  }

  /** A read-only privileged block shows the hidden elements, but lets nobody drop or move them. */
  private void requireHiddenKept(
      CollectionPersister persister,
      PersistentCollection<?> collection,
      CollectionEntry entry,
      Authority judge) {
    for (Reach reach : session.guard().tables().heldBy(persister)) {
      List<Object> loaded = StoredElements.idsOf(entry.getSnapshot(), reach, session);
      // Only in a plain set does an element that is still there stand where it stood.
      List<Object> touched =
          entry.isDoremove()
                  || persister.hasIndex()
                  || !(collection instanceof Set)
                  || StoredElements.entityIn(persister) == null
              ? loaded
              : Ids.without(
                  reach.entity(), loaded, StoredElements.idsOf(collection, reach, session));
      if (!touched.isEmpty()
          && !RowJudge.of(session).forbidden(reach.entity(), touched, judge).isEmpty()) {
        throw hidden.refusal(persister, judge);
      }
    }
  }

  private void noteChanged(
      CollectionPersister collection, EntityPersister owner, Object id, List<Authority> judges) {
    if (!collection.isInverse() && session.guard().guards(owner)) {
      judges.forEach(
          judge ->
              ComparedUpdates.of(session)
                  .noteChanged(
                      new CheckGroup(owner, Right.UPDATE, judge),
                      id,
                      List.of(Model.pathOf(collection.getAttributeMapping()))));
    }
  }

  /**
   * A new entry must not take the key of a hidden one. Not every table has a constraint against
   * that.
   */
  private void checkNewKeys(
      CollectionPersister persister,
      Map<?, ?> map,
      @Nullable Object before,
      Object ownerId,
      List<Authority> judges) {
    List<?> added =
        map.keySet().stream()
            .filter(key -> !(before instanceof Map<?, ?> loaded && loaded.containsKey(key)))
            .toList();
    for (Authority judge : judges) {
      if (added.isEmpty() || !hidden.existIn(persister, List.of(ownerId), judge)) {
        continue;
      }
      for (Object key : added) {
        CollectionRows.Test test = hidden.test(persister, judge);
        boolean narrowed =
            test.narrowTo(
                persister.getAttributeMapping().getIndexDescriptor(), key, session.session());
        if (narrowed
            ? !session
                .rows()
                .collections()
                .ownersOfHidden(session.session(), persister, List.of(ownerId), test)
                .isEmpty()
            : !isNewEntity(key)) {
          throw hidden.refusal(persister, judge);
        }
      }
    }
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
        Ids.without(
                elements,
                StoredElements.idsOf(collection, elements, session),
                StoredElements.idsOf(before, elements, session))
            .stream()
            .filter(id -> !isNew(session.session().generateEntityKey(id, elements)))
            .toList();
    for (Authority judge : judges) {
      if (guard.guards(elements)
          && !added.isEmpty()
          && !RowJudge.of(session).forbidden(elements, added, judge).isEmpty()) {
        throw hidden.refusal(persister, judge);
      }
    }
    EntityPersister owner = persister.getOwnerEntityPersister();
    if (guard.guards(owner) && !persister.isInverse()) {
      session.rows().related().owners(session.session(), persister, added).stream()
          .distinct()
          .forEach(
              id ->
                  new StoredRowChecks(session)
                      .checkUpdateOf(
                          owner, id, judges, Model.pathOf(persister.getAttributeMapping())));
    }
  }

  private boolean isNewEntity(Object object) {
    EntityEntry entry = session.session().getPersistenceContextInternal().getEntry(object);
    return entry != null && isNew(entry.getEntityKey());
  }

  private boolean isNew(EntityKey key) {
    EntityHolder holder = session.session().getPersistenceContextInternal().getEntityHolder(key);
    EntityEntry entry = holder == null ? null : holder.getEntityEntry();
    return WrittenRows.of(session).isBeingInserted(key)
        || (entry != null && !entry.isExistsInDatabase());
  }

  /**
   * A copy that was loaded under wider rights must not drop what is hidden from whoever merges it.
   */
  public void checkMerged(CollectionPersister persister, PersistentCollection<?> copy) {
    if (persister.isInverse() && !persister.hasOrphanDelete()) {
      return;
    }
    Authority judge = session.author();
    for (Reach reach : session.guard().tables().heldBy(persister)) {
      List<Object> dropped =
          Ids.without(
              reach.entity(),
              StoredElements.idsOf(copy.getStoredSnapshot(), reach, session),
              StoredElements.idsOf(copy, reach, session));
      CommitCheck.of(session)
          .failing(
              () -> {
                if (!dropped.isEmpty()
                    && !RowJudge.of(session).forbidden(reach.entity(), dropped, judge).isEmpty()) {
                  throw hidden.refusal(persister, judge);
                }
              });
    }
  }

  /**
   * A stateless update and {@code replicate} write every owned collection anew, from a copy that
   * may lack elements.
   */
  void checkRewrite(Object owner, EntityPersister entity) {
    Object id = entity.getIdentifier(owner, session.session());
    if (id != null) {
      Model.collections(entity)
          .forEach(collection -> noteChanged(collection, entity, id, session.author().asJudges()));
    }
    for (CollectionPersister persister : hidden.guardedCollections(entity)) {
      if (!persister.isInverse()) {
        hidden.requireNone(persister, List.of(id), session.author());
        if (ShortenedArrays.include(Model.valueOf(persister.getAttributeMapping(), owner))) {
          throw hidden.refusal(persister, session.author());
        }
      }
    }
    PartialCollections.of(session)
        .heldBy(owner, entity)
        .forEach((persister, copy) -> UnseenElements.of(session).requireNone(persister, copy, id));
    if (session.session().isStateless()) {
      checkStatelessLinks(owner, entity);
    }
  }

  /** A stateless write links the elements with no flush to announce it. */
  void checkStatelessLinks(Object owner, EntityPersister entity) {
    for (CollectionPersister persister : Model.collections(entity)) {
      Object collection =
          persister.isInverse() ? null : Model.valueOf(persister.getAttributeMapping(), owner);
      if (collection != null && Hibernate.isInitialized(collection)) {
        checkTaken(persister, collection, null, ChangeAuthors.of(session).judges(null));
      }
    }
  }
}
