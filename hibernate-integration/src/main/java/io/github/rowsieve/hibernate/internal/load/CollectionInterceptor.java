package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the methods of a collection's persister that run prebuilt SQL, which no filter
 * reaches. For a restricted user the answers come from the loaded collection instead.
 */
public final class CollectionInterceptor {
  private CollectionInterceptor() {}

  public static int getSize(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Callable<Integer> stored)
      throws Exception {
    Object loaded = loadedIfRestricted(persister, key, session);
    return loaded == null
        ? stored.call()
        : loaded instanceof Map<?, ?> map ? map.size() : ((Collection<?>) loaded).size();
  }

  public static boolean elementExists(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) Object element,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<Boolean> stored)
      throws Exception {
    Object loaded = loadedIfRestricted(persister, key, session);
    if (loaded == null) {
      return stored.call();
    }
    Collection<?> elements =
        loaded instanceof Map<?, ?> map ? map.values() : (Collection<?>) loaded;
    return elements.stream()
        .anyMatch(
            candidate ->
                persister
                    .getAttributeMapping()
                    .getElementDescriptor()
                    .areEqual(candidate, element, session));
  }

  public static boolean indexExists(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) Object index,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<Boolean> stored)
      throws Exception {
    Object loaded = loadedIfRestricted(persister, key, session);
    return loaded == null ? stored.call() : at(loaded, index) != null;
  }

  public static @Nullable Object getElementByIndex(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) Object index,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<@Nullable Object> stored)
      throws Exception {
    Object loaded = loadedIfRestricted(persister, key, session);
    return loaded == null ? stored.call() : at(loaded, index);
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
      PartialCollections.of(session).mark(collection, persister);
    }
  }

  private static @Nullable Object at(Object collection, Object index) {
    if (collection instanceof Map<?, ?> map) {
      return map.get(index);
    }
    return collection instanceof List<?> list
            && index instanceof Integer i
            && i >= 0
            && i < list.size()
        ? list.get(i)
        : null;
  }

  private static @Nullable Object loadedIfRestricted(
      CollectionPersister persister, Object key, SharedSessionContractImplementor hibernate) {
    SessionAccess session = SessionAccess.of(hibernate);
    EntityPersister elements = session.guard().guardedElements(persister);
    PersistentCollection<?> collection =
        hibernate.getPersistenceContextInternal().getCollection(new CollectionKey(persister, key));
    if (elements == null) {
      ReadListener.checkOwner(persister, collection, session);
      return null;
    }
    // A flush asks for the size to number new elements, and that is the stored size.
    if (hibernate.getPersistenceContextInternal().isFlushing()
        || !RowJudge.of(session).isRestricted(elements)) {
      return null;
    } else if (collection == null) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "asking about " + persister.getRole() + " outside its session",
              session.guard().wholeObject(elements),
              session.authority());
    }
    collection.forceInitialization();
    return collection;
  }
}
