package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.resource.transaction.spi.TransactionStatus;

/**
 * Keeps loaded collections of protected entities true to whoever is acting. One that was loaded for
 * another authority is unloaded in place, so references to it stay valid and it loads again on use.
 */
final class CollectionViews {
  private final SessionGuard session;
  private IdentityHashMap<PersistentCollection<?>, View> views = new IdentityHashMap<>();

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

  CollectionViews(SessionGuard session) {
    this.session = session;
  }

  /** Books the collections that were loaded or changed since the last look to a viewer. */
  void remember(Authority viewer) {
    IdentityHashMap<PersistentCollection<?>, View> kept = new IdentityHashMap<>();
    context()
        .forEachCollectionEntry(
            (collection, entry) -> {
              if (session.guard().guardedElements(entry.getLoadedPersister()) == null
                  || collection.isInitializing()) {
                return;
              }
              PrivateField.CACHED_SIZE.set(collection, -1);
              if (collection.wasInitialized()) {
                List<Object> elements = StoredElements.elementsOf(collection);
                View view = views.get(collection);
                kept.put(
                    collection,
                    view != null && view.holds(elements) ? view : new View(viewer, elements));
              }
            },
            true);
    views = kept;
  }

  void refilter(Authority viewer) {
    List<PersistentCollection<?>> stale =
        views.keySet().stream().filter(collection -> isStale(collection, viewer)).toList();
    List<PersistentCollection<?>> changed =
        stale.stream().filter(collection -> !isClean(collection)).toList();
    try {
      if (!viewer.isPrivileged() && !changed.isEmpty() && session.isIdle()) {
        saveChanges(changed);
      }
    } finally {
      stale.stream().filter(this::isClean).forEach(collection -> unload(collection, viewer));
    }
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
    EntityPersister elements = session.guard().guardedElements(persister);
    if (entry == null || persister == null || elements == null || view.viewer.equals(viewer)) {
      return false;
    }
    if (!viewer.isPrivileged() && !session.guard().policy().hasFullRights(viewer.roles())) {
      return true;
    }
    if (!view.knownComplete) {
      view.knownComplete =
          !session.everFiltered()
              || new StoredElements(session, persister, collection.getOwner())
                  .notLoadedIn(entry)
                  .isEmpty();
    }
    return !view.knownComplete;
  }

  private boolean isClean(PersistentCollection<?> collection) {
    return collection.wasInitialized()
        && StoredElements.isClean(collection, context().getCollectionEntry(collection));
  }

  private void unload(PersistentCollection<?> collection, Authority viewer) {
    views.remove(collection);
    PrivateField.contentsOf((AbstractPersistentCollection<?>) collection)
        .forEach(field -> field.set(collection, null));
    PrivateField.INITIALIZED.set(collection, false);
    collection.postAction();
    CollectionPersister persister = context().getCollectionEntry(collection).getLoadedPersister();
    if (persister != null && !persister.isLazy() && !viewer.isNobody() && session.isIdle()) {
      collection.forceInitialization();
    }
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
