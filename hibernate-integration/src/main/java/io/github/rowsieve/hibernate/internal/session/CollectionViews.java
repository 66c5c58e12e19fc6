package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.resource.transaction.spi.TransactionStatus;

/**
 * Keeps loaded collections of protected entities true to whoever is acting. One that was loaded for
 * another authority is unloaded in place, so references to it stay valid and it loads again on use.
 * When that authority returns to a collection that nobody changed, it gets its own elements back,
 * so an iteration may go on across a privileged block.
 */
final class CollectionViews {
  private final SessionGuard session;
  private IdentityHashMap<PersistentCollection<?>, View> views = new IdentityHashMap<>();
  private final IdentityHashMap<PersistentCollection<?>, Shelved> shelf = new IdentityHashMap<>();

  /** For whom a collection got its elements. */
  private static final class View {
    final Authority viewer;
    final List<Object> elements;
    boolean knownComplete;

    View(Authority viewer, List<Object> elements) {
      this.viewer = viewer;
      this.elements = elements;
    }

    boolean holds(List<Object> others) {
      return elements.size() == others.size()
          && IntStream.range(0, others.size()).allMatch(i -> elements.get(i) == others.get(i));
    }
  }

  /** The contents that were taken out of a collection, and how many flushes had written by then. */
  private record Shelved(View view, Map<PrivateField, Object> contents, int flushes) {}

  CollectionViews(SessionGuard session) {
    this.session = session;
  }

  /** Books the collections that were loaded or changed since the last look to a viewer. */
  void remember(Authority viewer) {
    IdentityHashMap<PersistentCollection<?>, View> kept = new IdentityHashMap<>();
    context()
        .forEachCollectionEntry(
            (collection, entry) -> {
              if ((session.guard().guardedElements(entry.getLoadedPersister()) == null
                      && !PartialCollections.isPartial(collection))
                  || collection.isInitializing()) {
                return;
              }
              PrivateField.CACHED_SIZE.set(collection, -1);
              if (collection.wasInitialized() || collection.hasQueuedOperations()) {
                List<Object> elements = elementsOrQueued(collection);
                View view = views.get(collection);
                kept.put(
                    collection,
                    view != null && view.holds(elements) ? view : new View(viewer, elements));
              }
            },
            true);
    views = kept;
  }

  /** An inverse collection takes additions without loading, and shows them once it has loaded. */
  private static List<Object> elementsOrQueued(PersistentCollection<?> collection) {
    if (collection.wasInitialized()) {
      return StoredElements.elementsOf(collection);
    }
    List<Object> queued = new ArrayList<>();
    collection.queuedAdditionIterator().forEachRemaining(queued::add);
    return queued;
  }

  void refilter(Authority viewer) {
    shelf
        .entrySet()
        .removeIf(
            shelved ->
                mayHaveChanged(shelved.getKey(), shelved.getValue())
                    || putBack(shelved.getKey(), shelved.getValue(), viewer));
    List<PersistentCollection<?>> stale =
        views.keySet().stream().filter(collection -> isStale(collection, viewer)).toList();
    List<PersistentCollection<?>> changed =
        stale.stream().filter(collection -> !isClean(collection)).toList();
    try {
      if (!viewer.isPrivileged() && !changed.isEmpty() && session.isIdle()) {
        saveChanges(changed);
      }
    } finally {
      stale.stream()
          .filter(
              collection ->
                  (collection.wasInitialized() || collection.hasQueuedOperations())
                      && isClean(collection))
          .forEach(collection -> unload(collection, viewer));
    }
  }

  private boolean mayHaveChanged(PersistentCollection<?> collection, Shelved shelved) {
    return !isClean(collection)
        || (collection.wasInitialized() && shelved.flushes() != session.writes().flushCount());
  }

  private boolean putBack(PersistentCollection<?> collection, Shelved shelved, Authority viewer) {
    if (!shelved.view().viewer.equals(viewer)) {
      return false;
    }
    shelved.contents().forEach((field, value) -> field.set(collection, value));
    PrivateField.INITIALIZED.set(collection, true);
    context().getCollectionEntry(collection).postInitialize(collection, session.session());
    views.put(collection, shelved.view());
    return true;
  }

  /** A collection's unsaved changes would be lost in unloading it. */
  private void saveChanges(List<PersistentCollection<?>> changed) {
    SharedSessionContractImplementor hibernate = session.session();
    if (!hibernate.isTransactionInProgress()) {
      throw new IllegalStateException(
          "The collection "
              + changed.get(0).getRole()
              + " was changed under other rights and cannot be filtered again until it is saved. Make the change inside a transaction.");
    }
    if (hibernate.getTransactionCoordinator().getTransactionDriverControl().getStatus()
        == TransactionStatus.MARKED_ROLLBACK) {
      changed.forEach(collection -> unload(collection, Authority.NOBODY));
    } else {
      hibernate.asEventSource().flush();
    }
  }

  private boolean isStale(PersistentCollection<?> collection, Authority viewer) {
    View view = requireNonNull(views.get(collection));
    CollectionEntry entry = context().getCollectionEntry(collection);
    CollectionPersister persister = entry == null ? null : entry.getLoadedPersister();
    if (entry == null || persister == null || view.viewer.equals(viewer)) {
      return false;
    }
    if (!viewer.seesAll() || !collection.wasInitialized()) {
      return !viewer.seesAll();
    }
    if (!view.knownComplete && session.guard().guardedElements(persister) != null) {
      Object ownerId =
          persister
              .getOwnerEntityPersister()
              .getIdentifier(collection.getOwner(), session.session());
      view.knownComplete =
          !session.everFiltered()
              || new StoredElements(session, persister, ownerId)
                  .notLoadedIn(entry.getSnapshot())
                  .isEmpty();
    }
    return !view.knownComplete;
  }

  private boolean isClean(PersistentCollection<?> collection) {
    return StoredElements.isClean(collection, context().getCollectionEntry(collection));
  }

  private void unload(PersistentCollection<?> collection, Authority viewer) {
    View view = views.remove(collection);
    Map<PrivateField, Object> contents = new HashMap<>();
    for (PrivateField field :
        PrivateField.contentsOf((AbstractPersistentCollection<?>) collection)) {
      contents.put(field, field.get(collection));
      field.set(collection, null);
    }
    contents.put(PrivateField.FACTORY_UUID, PrivateField.FACTORY_UUID.get(collection));
    PartialCollections.removeMark(collection);
    if (view != null && viewer.isPrivileged()) {
      shelf.putIfAbsent(collection, new Shelved(view, contents, session.writes().flushCount()));
    }
    PrivateField.INITIALIZED.set(collection, false);
    collection.postAction();
    CollectionPersister persister = context().getCollectionEntry(collection).getLoadedPersister();
    // Loading it for a block that may not ask would fill the user's references to hidden rows.
    if (persister != null
        && !persister.isLazy()
        && !viewer.isNobody()
        && !Scopes.current().isPrivileged()
        && session.isIdle()) {
      collection.forceInitialization();
    }
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
