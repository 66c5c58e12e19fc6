package io.github.rowsieve.hibernate.internal.load;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.collection.ListGaps;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.CollectionFields;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hibernate.collection.spi.PersistentArrayHolder;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.resource.transaction.spi.TransactionStatus;
import org.jspecify.annotations.Nullable;

/**
 * Keeps loaded collections of protected entities true to whoever is acting. One that was loaded for
 * another authority is unloaded in place, so references to it stay valid and it loads again on use.
 * When that authority returns to a collection that nobody changed, it gets its own elements back,
 * so an iteration may go on across a privileged block.
 */
public final class LoadedCollections {
  private static final SessionSlot<LoadedCollections> SLOT =
      new SessionSlot<>(LoadedCollections::new);

  private final SessionAccess session;
  private IdentityHashMap<PersistentCollection<?>, View> views = new IdentityHashMap<>();
  private final IdentityHashMap<PersistentCollection<?>, SetAside> setAside =
      new IdentityHashMap<>();

  /**
   * The collections that may look different in a read-only privileged block and outside it. The
   * others were loaded for the user, and lack nothing.
   */
  private Set<PersistentCollection<?>> unsettled =
      Collections.newSetFromMap(new IdentityHashMap<>());

  /** For whom a collection got its elements. */
  private static final class View {
    final Authority viewer;
    final List<Object> elements;
    boolean knownComplete;
    boolean knownShort;

    View(Authority viewer, List<Object> elements) {
      this.viewer = viewer;
      this.elements = elements;
    }

    boolean holds(List<Object> others) {
      return elements.size() == others.size()
          && IntStream.range(0, others.size()).allMatch(i -> elements.get(i) == others.get(i));
    }
  }

  /**
   * What puts back the contents that were taken out of a collection, and how many flushes had
   * written by then.
   */
  private record SetAside(View view, Runnable restore, int flushes) {}

  private LoadedCollections(SessionAccess session) {
    this.session = session;
  }

  public static LoadedCollections of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Books the collections that were loaded or changed since the last look to a viewer. */
  public void remember(Authority viewer) {
    IdentityHashMap<PersistentCollection<?>, View> kept = new IdentityHashMap<>();
    context()
        .forEachCollectionEntry(
            (collection, entry) -> {
              View view = viewOf(collection, entry, viewer);
              if (view != null) {
                kept.put(collection, view);
              }
            },
            true);
    views = kept;
    unsettled = setOf(kept.keySet());
  }

  /** The same for some collections, and for the known ones that have unsaved changes. */
  public void remember(Authority viewer, Set<PersistentCollection<?>> loaded) {
    List<PersistentCollection<?>> doubtful = new ArrayList<>(loaded);
    // A block may have put a forbidden object into one of the user's.
    views.keySet().stream().filter(PersistentCollection::isDirty).forEach(doubtful::add);
    for (PersistentCollection<?> collection : doubtful) {
      CollectionEntry entry = context().getCollectionEntry(collection);
      View view = entry == null ? null : viewOf(collection, entry, viewer);
      if (view != null) {
        views.put(collection, view);
        unsettled.add(collection);
      }
    }
  }

  private static Set<PersistentCollection<?>> setOf(
      Collection<PersistentCollection<?>> collections) {
    Set<PersistentCollection<?>> set =
        Collections.newSetFromMap(new IdentityHashMap<>(collections.size()));
    set.addAll(collections);
    return set;
  }

  /** Null for a collection that is the same for everyone, or holds nothing yet. */
  private @Nullable View viewOf(
      PersistentCollection<?> collection, CollectionEntry entry, Authority viewer) {
    if ((!session.guard().guardsContentsOf(entry.getLoadedPersister())
            && !PartialCollections.isPartial(collection)
            && (entry.getRole() == null
                || session.guard().sqlInReads().readBy(entry.getRole()).isEmpty()))
        || collection.isInitializing()) {
      return null;
    }
    CollectionFields.forgetSize(collection);
    if (!collection.wasInitialized() && !collection.hasQueuedOperations()) {
      return null;
    }
    List<Object> elements = elementsOrQueued(collection);
    View view = views.get(collection);
    return view != null && view.holds(elements) ? view : new View(viewer, elements);
  }

  /** An inverse collection takes additions without loading, and shows them once it has loaded. */
  private static List<Object> elementsOrQueued(PersistentCollection<?> collection) {
    if (collection.wasInitialized()) {
      List<Object> held = StoredElements.elementsOf(collection);
      if (collection instanceof Map<?, ?> map) {
        held.addAll(map.keySet());
      }
      return held;
    }
    List<Object> queued = new ArrayList<>();
    collection.queuedAdditionIterator().forEachRemaining(queued::add);
    return queued;
  }

  public void refilter(Authority viewer) {
    refilter(viewer, views.keySet());
  }

  /** Enough where the user stays the same, and only the checks on reads come or go. */
  public void refilterUnsettled(Authority viewer) {
    try {
      refilter(viewer, unsettled);
    } finally {
      unsettled = setOf(unsettled.stream().filter(this::isUnsettled).toList());
    }
  }

  private boolean isUnsettled(PersistentCollection<?> collection) {
    View view = views.get(collection);
    Authority user = session.user();
    return view != null
        && context().getCollectionEntry(collection) != null
        && !(view.viewer.seesAll() ? user.seesAll() : view.knownComplete && view.viewer == user);
  }

  private void refilter(Authority viewer, Set<PersistentCollection<?>> doubtful) {
    setAside
        .entrySet()
        .removeIf(
            aside ->
                mayHaveChanged(aside.getKey(), aside.getValue())
                    || putBack(aside.getKey(), aside.getValue(), viewer));
    List<PersistentCollection<?>> stale =
        doubtful.stream()
            .filter(collection -> views.containsKey(collection) && isStale(collection, viewer))
            .toList();
    List<PersistentCollection<?>> changed =
        stale.stream().filter(collection -> !isClean(collection)).toList();
    try {
      if (!viewer.isPrivileged() && !changed.isEmpty() && session.activity().isIdle()) {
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

  private boolean mayHaveChanged(PersistentCollection<?> collection, SetAside aside) {
    return !isClean(collection)
        || (collection.wasInitialized() && aside.flushes() != session.activity().flushCount());
  }

  private boolean putBack(PersistentCollection<?> collection, SetAside aside, Authority viewer) {
    if (!aside.view().viewer.equals(viewer)) {
      return false;
    }
    aside.restore().run();
    context().getCollectionEntry(collection).postInitialize(collection, session.session());
    views.put(collection, aside.view());
    unsettled.add(collection);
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
    if (persister.isArray() && Scopes.current().readsAll()) {
      // It cannot load on use, and loading it now would fill the user's references to hidden rows.
      return false;
    }
    if (!viewer.seesAll() || !collection.wasInitialized()) {
      return !viewer.seesAll();
    }
    // One that has lacked elements is not asked about again. Loading it anew is always right.
    if (!view.knownComplete && !view.knownShort && session.guard().guardsContentsOf(persister)) {
      Object ownerId =
          persister
              .getOwnerEntityPersister()
              .getIdentifier(collection.getOwner(), session.session());
      view.knownComplete =
          session.activity().filteredCount() == 0
              || !StoredElements.exceed(session, persister, ownerId, entry.getSnapshot());
      view.knownShort = !view.knownComplete;
    }
    return !view.knownComplete;
  }

  private boolean isClean(PersistentCollection<?> collection) {
    return StoredElements.isClean(collection, context().getCollectionEntry(collection));
  }

  private void unload(PersistentCollection<?> collection, Authority viewer) {
    if (collection instanceof PersistentArrayHolder<?> array) {
      reload(array, viewer);
      return;
    }
    View view = views.remove(collection);
    Runnable restore = CollectionFields.unload(collection);
    if (view != null && viewer.isPrivileged()) {
      setAside.putIfAbsent(
          collection, new SetAside(view, restore, session.activity().flushCount()));
    }

    collection.postAction();
    CollectionPersister persister = context().getCollectionEntry(collection).getLoadedPersister();
    // Loading it for a block that may not ask would fill the user's references to hidden rows.
    if (persister != null
        && !persister.isLazy()
        && !viewer.isNobody()
        && !Scopes.current().readsAll()
        && session.activity().isIdle()) {
      collection.forceInitialization();
    }
  }

  /** The owner gets another array, which stays empty while it cannot be loaded. */
  private void reload(PersistentArrayHolder<?> array, Authority viewer) {
    ListGaps.retain(
        session, array, context().getCollectionEntry(array).getLoadedPersister(), element -> false);
    views.put(array, new View(Authority.NOBODY, List.of()));
    if (!viewer.isNobody() && session.activity().isIdle()) {
      views.remove(array);
      context().removeCollectionHolder(array.getArray());
      CollectionFields.unload(array);
      CollectionFields.setArray(array, null);
      array.forceInitialization();
    }
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
