package io.github.rowsieve.hibernate.internal.result;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.List;
import java.util.Map;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.proxy.ProxyConfiguration;
import org.hibernate.proxy.pojo.bytebuddy.ByteBuddyInterceptor;
import org.jspecify.annotations.Nullable;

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
    // A stateless session has no load event that would do this.
    supplyUniqueKeys(proxy, entity, session);
    return proxy;
  }

  /** One that the session does not know, since it holds the object itself. */
  static Object besideManaged(EntityEntry managed, SessionAccess session) {
    EntityPersister entity = managed.getPersister();
    requireProxy(entity, session);
    if (entity.getRepresentationStrategy().getProxyFactory() != null) {
      Object proxy = entity.createProxy(managed.getId(), session.session());
      supplyUniqueKeys(proxy, entity, session);
      return proxy;
    }
    Object empty = entity.instantiate(managed.getId(), session.session());
    entity
        .getBytecodeEnhancementMetadata()
        .injectEnhancedEntityAsProxyInterceptor(empty, managed.getEntityKey(), session.session());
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

  /**
   * To save a reference to a unique column, Hibernate reads that column from the proxy's object.
   * While it does, this proxy gives it an object that has nothing else.
   */
  public static void supplyUniqueKeys(
      @Nullable Object proxy, EntityPersister entity, SessionAccess session) {
    if (!(HibernateProxy.extractLazyInitializer(proxy) instanceof ByteBuddyInterceptor standard)
        || !standard.isUninitialized()) {
      return;
    }
    List<AttributeMapping> keys = session.guard().model().referencedAttributes(entity);
    if (keys.isEmpty()) {
      return;
    }
    Guard guard = session.guard();
    @Nullable Object[] keysOnly = new Object[1];
    Forwarding.Replacement getImplementation =
        (arguments, original) -> {
          // A stateless session writes proxies that belong to no session, or to another.
          SessionAccess writer =
              arguments.length > 0 || !standard.isUninitialized() ? null : writerOnThread(guard);
          if (writer == null || !RowJudge.of(writer).isRestricted(entity)) {
            return original.get();
          } else if (keysOnly[0] == null) {
            keysOnly[0] = withKeys(entity, standard.getInternalIdentifier(), keys, writer);
          }
          return keysOnly[0];
        };
    LazyInitializer keyed =
        Forwarding.wrap(
            LazyInitializer.class, standard, Map.of("getImplementation", getImplementation));
    ((ProxyConfiguration) requireNonNull(proxy))
        .$$_hibernate_set_interceptor(
            (self, method, arguments) ->
                method.getName().equals("getHibernateLazyInitializer")
                    ? keyed
                    : standard.intercept(self, method, arguments));
  }

  private static @Nullable SessionAccess writerOnThread(Guard guard) {
    return SessionAccess.onThread()
        .filter(session -> session.guard() == guard && session.activity().isReadingForWrite())
        .findFirst()
        .orElse(null);
  }

  private static Object withKeys(
      EntityPersister entity, Object id, List<AttributeMapping> keys, SessionAccess session) {
    Model model = session.guard().model();
    EntityPersister concrete =
        model.entity(entity).family().stream()
            .map(model::persister)
            .filter(member -> !member.isAbstract())
            .findFirst()
            .orElseThrow();
    Object object = concrete.instantiate(id, session.session());
    keys.forEach(
        key ->
            key.setValue(
                object,
                session
                    .rows()
                    .value(session.session(), entity, key.getAttributeName(), false, id)));
    return object;
  }
}
