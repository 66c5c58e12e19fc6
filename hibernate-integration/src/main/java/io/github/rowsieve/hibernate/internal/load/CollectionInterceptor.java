package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.access.RecentLoads;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the methods of a collection's persister that run prebuilt SQL, which no filter
 * reaches. For a restricted user, the guard's own SQL answers instead.
 */
public final class CollectionInterceptor {
  private CollectionInterceptor() {}

  public static int getSize(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Callable<Integer> stored)
      throws Exception {
    RecentLoads recent = SessionAccess.of(session).recentLoads();
    PersistentCollection<?> collection =
        recent == null
            ? null
            : session
                .getPersistenceContextInternal()
                .getCollection(new CollectionKey(persister, key));
    if (recent != null && collection != null) {
      // It keeps the size.
      recent.addCollection(collection);
    }
    UnloadedCollection unloaded = UnloadedCollection.ifRestricted(persister, key, session);
    return unloaded == null ? stored.call() : unloaded.size(stored);
  }

  public static boolean elementExists(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) Object element,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<Boolean> stored)
      throws Exception {
    UnloadedCollection unloaded = UnloadedCollection.ifRestricted(persister, key, session);
    return unloaded == null ? stored.call() : unloaded.contains(element);
  }

  public static boolean indexExists(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) Object index,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<Boolean> stored)
      throws Exception {
    UnloadedCollection unloaded = UnloadedCollection.ifRestricted(persister, key, session);
    return unloaded == null ? stored.call() : unloaded.hasIndex(index, stored);
  }

  public static @Nullable Object getElementByIndex(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) Object index,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<@Nullable Object> stored)
      throws Exception {
    UnloadedCollection unloaded = UnloadedCollection.ifRestricted(persister, key, session);
    return unloaded == null ? stored.call() : unloaded.get(index, stored);
  }

  /**
   * A query of the mapping's own loads as ALLOWED, like any other collection. Which of its filters
   * shortens the collection cannot be told.
   */
  public static void initialize(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) SharedSessionContractImplementor hibernate,
      @SuperCall Runnable load) {
    if (!Mappings.hasOwnQuery(persister)) {
      load.run();
      return;
    }
    SessionAccess session = SessionAccess.of(hibernate);
    long before = session.activity().filteredCount();
    Scopes.current()
        .call(
            Scope.inMode(QueryMode.ALLOWED),
            () -> {
              load.run();
              return true;
            });
    PersistentCollection<?> collection =
        hibernate.getPersistenceContextInternal().getCollection(new CollectionKey(persister, key));
    if (collection != null && session.activity().filteredCount() > before) {
      PartialCollections.of(session).mark(collection, persister, CollectionMark.OTHER_RULES);
    }
  }
}
