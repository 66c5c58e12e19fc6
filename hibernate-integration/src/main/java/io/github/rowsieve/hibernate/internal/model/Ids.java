package io.github.rowsieve.hibernate.internal.model;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/** Works with the ids of entities. */
public final class Ids {
  private Ids() {}

  /** The first ids less the second, compared as Hibernate compares ids. */
  public static List<Object> without(
      EntityPersister entity, Collection<?> ids, Collection<?> removed) {
    Set<EntityKey> keys =
        removed.stream().map(id -> new EntityKey(id, entity)).collect(Collectors.toSet());
    return ids.stream()
        .filter(id -> !keys.contains(new EntityKey(id, entity)))
        .<Object>map(id -> id)
        .toList();
  }

  /** The id of an object or a proxy, which is not loaded for it; null if it has none yet. */
  public static @Nullable Object of(
      EntityPersister entity, Object object, SharedSessionContractImplementor session) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(object);
    return proxy != null ? proxy.getInternalIdentifier() : entity.getIdentifier(object, session);
  }

  public static List<Object> distinct(EntityPersister entity, Collection<?> ids) {
    return ids.stream()
        .map(id -> new EntityKey(id, entity))
        .distinct()
        .map(EntityKey::getIdentifier)
        .toList();
  }

  /** For an id that is kept while the application may change its object. */
  public static Object copy(EntityPersister entity, Object id) {
    return requireNonNull(entity.getIdentifierType().deepCopy(id, entity.getFactory()));
  }
}
