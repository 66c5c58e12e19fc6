package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Delegation;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.function.Supplier;
import org.hibernate.StatelessSession;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.proxy.ProxyConfiguration;
import org.hibernate.proxy.pojo.bytebuddy.ByteBuddyInterceptor;
import org.jspecify.annotations.Nullable;

/**
 * Stands before Hibernate's interceptor in each proxy of a protected entity. Where the row is
 * forbidden, it answers {@code toString}, {@code equals} and {@code hashCode} from the id, and
 * gives Hibernate and Envers what they need to save the reference, while the proxy stays empty.
 */
public final class ReferenceInterceptor implements ProxyConfiguration.Interceptor {
  private static final Delegation<ForWriters> FOR_WRITERS =
      new Delegation<>(MethodHandles.lookup(), ForWriters.class, LazyInitializer.class);

  private final ByteBuddyInterceptor standard;
  private final EntityPersister entity;
  private final Guard guard;
  private @Nullable Object keysOnly;

  private ReferenceInterceptor(ByteBuddyInterceptor standard, EntityPersister entity) {
    this.standard = standard;
    this.entity = entity;
    this.guard = Guard.of(entity.getFactory());
  }

  public static Object install(Object proxy, EntityPersister entity) {
    if (HibernateProxy.extractLazyInitializer(proxy) instanceof ByteBuddyInterceptor standard) {
      ((ProxyConfiguration) proxy)
          .$$_hibernate_set_interceptor(new ReferenceInterceptor(standard, entity));
    }
    return proxy;
  }

  static LazyInitializer standardOf(LazyInitializer initializer) {
    return initializer instanceof ForWriters own ? own.target : initializer;
  }

  @Override
  public @Nullable Object intercept(Object proxy, Method method, Object[] arguments)
      throws Throwable {
    if (!standard.isUninitialized()) {
      return standard.intercept(proxy, method, arguments);
    } else if (method.getName().equals("getHibernateLazyInitializer")) {
      if (!isRecording() && keyWriter() == null) {
        return standard;
      }
      ForWriters initializer = FOR_WRITERS.create(standard);
      initializer.object = () -> objectForWriter(proxy);
      return initializer;
    } else if (comparesOrPrints(method) && UnreadableReferences.isUnreadable(proxy)) {
      return fromId(proxy, method.getName(), arguments);
    }
    return UnreadableReferences.<@Nullable Object, Throwable>refusingIfPast(
        standard, () -> standard.intercept(proxy, method, arguments));
  }

  /**
   * Hibernate answers an {@code equals} that is {@code Object}'s by identity. Lombok's asks the
   * other object's {@code canEqual}.
   */
  private static boolean comparesOrPrints(Method method) {
    return switch (method.getName()) {
      case "toString" -> method.getParameterCount() == 0;
      case "hashCode" ->
          method.getParameterCount() == 0 && method.getDeclaringClass() != Object.class;
      case "equals", "canEqual" ->
          method.getParameterCount() == 1
              && method.getParameterTypes()[0] == Object.class
              && method.getReturnType() == boolean.class
              && method.getDeclaringClass() != Object.class;
      default -> false;
    };
  }

  private Object fromId(Object proxy, String method, Object[] arguments) {
    Object id = standard.getInternalIdentifier();
    return switch (method) {
      case "toString" -> entity.getMappedClass().getSimpleName() + "#" + id + " (not readable)";
      case "hashCode" -> id.hashCode();
      case "equals" ->
          arguments[0] == proxy
              || (entity
                      .getRootEntityDescriptor()
                      .getMappedJavaType()
                      .getJavaTypeClass()
                      .isInstance(arguments[0])
                  && entity
                      .getIdentifierType()
                      .isEqual(
                          id,
                          guard.factory().getPersistenceUnitUtil().getIdentifier(arguments[0])));
      default -> false;
    };
  }

  /** The initializer that Hibernate and Envers get while they write. */
  abstract static class ForWriters implements LazyInitializer {
    final LazyInitializer target;
    Supplier<Object> object;

    ForWriters(LazyInitializer target) {
      this.target = target;
      this.object = target::getImplementation;
    }

    @Override
    public Object getImplementation() {
      return object.get();
    }
  }

  private Object objectForWriter(Object proxy) {
    if (isRecording()) {
      return UnreadableReferences.isUnreadable(proxy)
          ? copyForEnvers()
          : standard.getImplementation();
    }
    SessionAccess writer = standard.isUninitialized() ? keyWriter() : null;
    if (writer == null || !RowJudge.of(writer).isRestricted(entity)) {
      return standard.getImplementation();
    } else if (keysOnly == null) {
      keysOnly = withKeys(writer);
    }
    return keysOnly;
  }

  private boolean isRecording() {
    return guard.model().envers() != null
        && Scopes.current().recordsHistory()
        && standard.getSession() != null;
  }

  /** Envers records a revision of the row on the other side of a changed reference. */
  private Object copyForEnvers() {
    return Scopes.callBack(
        () -> {
          try (StatelessSession apart =
              standard.getSession().statelessWithOptions().connection().noInterceptor().open()) {
            return apart.get(entity.getEntityName(), standard.getInternalIdentifier());
          }
        });
  }

  /**
   * The session that is saving a reference to a unique column. A stateless one writes proxies that
   * belong to no session, or to another.
   */
  private @Nullable SessionAccess keyWriter() {
    return guard.model().referencedAttributes(entity).isEmpty()
        ? null
        : SessionAccess.onThread()
            .filter(session -> session.guard() == guard && session.activity().isReadingForWrite())
            .findFirst()
            .orElse(null);
  }

  /**
   * Hibernate reads that column from the proxy's object, so it gets an object that has nothing
   * else.
   */
  private Object withKeys(SessionAccess session) {
    Model model = guard.model();
    Object id = standard.getInternalIdentifier();
    EntityPersister concrete =
        model.entity(entity).family().stream()
            .map(model::persister)
            .filter(member -> !member.isAbstract())
            .findFirst()
            .orElseThrow();
    Object object = concrete.instantiate(id, session.session());
    model
        .referencedAttributes(entity)
        .forEach(
            key ->
                key.setValue(
                    object,
                    session
                        .rows()
                        .value(session.session(), entity, key.getAttributeName(), false, id)));
    return object;
  }
}
