package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.judge.RowState;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Predicate;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.persister.entity.EntityPersister;

/** Serves a cached row only if it may be read; a forbidden one counts as a miss. */
public final class CheckedCache {
  private CheckedCache() {}

  public static EntityDataAccess of(EntityDataAccess cache, String entityName) {
    return Forwarding.wrap(
        EntityDataAccess.class,
        cache,
        Map.of(
            "get",
            (arguments, original) -> {
              Object cached = original.get();
              return cached != null
                      && arguments[0] instanceof SharedSessionContractImplementor session
                      && !isReadable(cached, entityName, cache.getCacheKeyId(arguments[1]), session)
                  ? null
                  : cached;
            }));
  }

  private static boolean isReadable(
      Object cached, String entityName, Object keyId, SharedSessionContractImplementor hibernate) {
    SessionAccess session = SessionAccess.of(hibernate);
    MappingMetamodel model = hibernate.getFactory().getMappingMetamodel();
    EntityPersister entity = model.getEntityDescriptor(entityName);
    ManagedRows.of(session).noteOptions();
    // A cache key holds a composite id taken apart.
    Object id =
        Model.idType(entity).isInstance(keyId)
            ? keyId
            : entity.getIdentifierType().assemble((Serializable) keyId, hibernate, null);
    RowState row =
        entity.getCacheEntryStructure().destructure(cached, hibernate.getFactory())
                    instanceof CacheEntry entry
                && !entry.isReferenceEntry()
            ? new RowState(
                model.getEntityDescriptor(entry.getSubclass()),
                id,
                Arrays.asList((Object[]) entry.getDisassembledState()),
                RowState.Origin.CACHE,
                hibernate)
            : null;
    return RowJudge.of(session).isReadable(entity, id, row);
  }

  /**
   * A row with masked fields, or with what a mapping's SQL reads from protected tables, is shared
   * only among the users whom no rule restricts there.
   */
  public static EntityDataAccess ofComputed(EntityDataAccess cache, String rootName) {
    Predicate<Object[]> restricted =
        arguments ->
            arguments[0] instanceof SharedSessionContractImplementor session
                && dependsOnUser(rootName, session);
    return Forwarding.wrap(
        EntityDataAccess.class,
        cache,
        Map.of(
            "get", (arguments, original) -> restricted.test(arguments) ? null : original.get(),
            "putFromLoad",
                (arguments, original) -> restricted.test(arguments) ? false : original.get()));
  }

  private static boolean dependsOnUser(
      String rootName, SharedSessionContractImplementor hibernate) {
    Guard guard = Guard.of(hibernate.getFactory());
    boolean masked =
        guard
            .masks()
            .cover(hibernate.getFactory().getMappingMetamodel().getEntityDescriptor(rootName));
    if (!masked && guard.sqlInReads().readBy(rootName).isEmpty()) {
      return false;
    }
    SessionAccess session = SessionAccess.of(hibernate);
    return session.activity().hasMasked() || guard.restrictsSqlOf(rootName, session.authority());
  }
}
