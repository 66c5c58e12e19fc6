package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.CacheableCollections;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.io.Serializable;
import java.util.Map;
import java.util.stream.IntStream;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/**
 * The shared cache holds only whole collections. It serves one to a restricted user if the cached
 * elements show that none is hidden.
 */
public final class CheckedCollectionCache {
  private CheckedCollectionCache() {}

  public static CollectionDataAccess of(CollectionDataAccess cache, String role) {
    return Forwarding.wrap(
        CollectionDataAccess.class,
        cache,
        Map.of(
            "get",
                (arguments, original) -> {
                  Object cached = original.get();
                  return cached != null
                          && arguments[0] instanceof SharedSessionContractImplementor session
                          && !isReadable(cached, role, SessionAccess.of(session))
                      ? null
                      : cached;
                },
            "putFromLoad",
                (arguments, original) ->
                    arguments[0] instanceof SharedSessionContractImplementor session
                            && !isWhole(
                                cache.getCacheKeyId(arguments[1]), role, SessionAccess.of(session))
                        ? false
                        : original.get()));
  }

  private static boolean isReadable(Object cached, String role, SessionAccess session) {
    CollectionPersister persister = persisterOf(role, session);
    if (dependsOnUser(persister, session)) {
      return false;
    } else if (!new HiddenElements(session).areRuled(persister, session.authority())) {
      return true;
    }
    EntityPersister elements = session.guard().guardedElements(persister);
    if (elements == null
        || !elements.canReadFromCache()
        || session.guard().tables().heldBy(persister).size() > 1
        || !session.guard().grants(session.guard().wholeObject(elements), session.authority())
        || !(persister.getCacheEntryStructure().destructure(cached, elements.getFactory())
            instanceof CollectionCacheEntry entry)) {
      return false;
    }
    // A map has a key, and an id bag a row's id, before each element.
    int step =
        persister.getAttributeMapping().getIdentifierDescriptor() != null
                || (persister.hasIndex() && !Model.isOrdered(persister))
            ? 2
            : 1;
    Serializable[] state = entry.getState();
    return RowJudge.of(session)
        .withoutSql(
            () ->
                IntStream.range(0, state.length)
                    .allMatch(
                        i ->
                            i % step != step - 1
                                || state[i] == null
                                || isCached(elements, state[i], session.session())));
  }

  /** The entities' own cache leaves out what may not be read. */
  private static boolean isCached(
      EntityPersister entity, Serializable cachedId, SharedSessionContractImplementor session) {
    EntityDataAccess cache = entity.getCacheAccessStrategy();
    Object id = entity.getIdentifierType().assemble(cachedId, session, null);
    return cache.get(
            session,
            cache.generateCacheKey(id, entity, session.getFactory(), session.getTenantIdentifier()))
        != null;
  }

  @SuppressWarnings("removal") // Only the type puts a cached key together again.
  private static boolean isWhole(Object cachedKey, String role, SessionAccess session) {
    CollectionPersister persister = persisterOf(role, session);
    if (dependsOnUser(persister, session) || session.activity().filteredCount() == 0) {
      return !dependsOnUser(persister, session);
    }
    SharedSessionContractImplementor hibernate = session.session();
    Object key =
        persister.getKeyType().getReturnedClass().isInstance(cachedKey)
            ? cachedKey
            : persister.getKeyType().assemble((Serializable) cachedKey, hibernate, null);
    PersistentCollection<?> collection =
        hibernate.getPersistenceContextInternal().getCollection(new CollectionKey(persister, key));
    // One that got no row has not been marked.
    return collection != null
        && (!(PartialCollections.isPartial(collection)
                || (StoredElements.countOf(collection) == 0
                    && new HiddenElements(session).areRuled(persister, session.authority())))
            || CacheableCollections.of(session).isWhole(collection, persister));
  }

  /** Whether SQL of the mapping's own may give this user other elements than the next. */
  private static boolean dependsOnUser(CollectionPersister persister, SessionAccess session) {
    return session.guard().restrictsSqlOf(persister.getRole(), session.authority())
        || (Mappings.hasOwnQuery(persister) && !session.authority().seesAll());
  }

  private static CollectionPersister persisterOf(String role, SessionAccess session) {
    return session.guard().factory().getMappingMetamodel().getCollectionDescriptor(role);
  }
}
