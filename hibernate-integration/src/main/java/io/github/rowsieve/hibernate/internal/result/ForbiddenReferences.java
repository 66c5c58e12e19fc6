package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.persister.entity.EntityPersister;

/** Makes the references that know a forbidden row's id and throw when they are read. */
public final class ForbiddenReferences {
  private ForbiddenReferences() {}

  public static Object to(EntityPersister entity, Object id, SessionAccess session) {
    requireProxy(entity, session);
    EntityMappingType type =
        entity.isConcreteProxy()
            ? entity.resolveConcreteProxyTypeForId(id, session.session())
            : entity;
    Object proxy = session.session().internalLoad(type.getEntityName(), id, false, false);
    UnreadableReferences.mark(proxy, session);
    return proxy;
  }

  /** One that the session does not know, since it holds the object itself. */
  static Object besideManaged(EntityEntry managed, SessionAccess session) {
    EntityPersister entity = managed.getPersister();
    requireProxy(entity, session);
    if (entity.getRepresentationStrategy().getProxyFactory() != null) {
      Object proxy = entity.createProxy(managed.getId(), session.session());
      UnreadableReferences.mark(proxy, session);
      return proxy;
    }
    Object empty = entity.instantiate(managed.getId(), session.session());
    entity
        .getBytecodeEnhancementMetadata()
        .injectEnhancedEntityAsProxyInterceptor(empty, managed.getEntityKey(), session.session());
    UnreadableReferences.mark(empty, session);
    return empty;
  }

  private static void requireProxy(EntityPersister entity, SessionAccess session) {
    if (!entity.hasProxy() && !entity.getBytecodeEnhancementMetadata().isEnhancedForLazyLoading()) {
      throw session
          .refusals()
          .of(
              Denial.OBJECT,
              "a class with no proxy cannot stand for a forbidden row",
              session.guard().wholeObject(entity),
              session.authority());
    }
  }
}
