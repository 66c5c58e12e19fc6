package io.github.rowsieve.hibernate.internal.load;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.result.ForbiddenReferences;
import io.github.rowsieve.hibernate.internal.result.ReferenceInterceptor;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.AllArguments;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.LockMode;
import org.hibernate.Timeouts;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.loader.ast.spi.MultiNaturalIdLoader;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the load methods of a protected entity's persister. A guarded load finds nothing
 * both for an absent row and for a forbidden one; this tells them apart.
 */
public final class LoadInterceptor {
  private LoadInterceptor() {}

  @SuppressWarnings("NullAway") // It does not follow nullable type arguments.
  public static @Nullable Object load(
      @This EntityPersister entity,
      @Argument(0) Object id,
      @Argument(2) @Nullable Object lock,
      @Argument(3) SharedSessionContractImplementor hibernate,
      @SuperCall Callable<@Nullable Object> load)
      throws Exception {
    SessionAccess session = SessionAccess.of(hibernate);
    // A stateless session has no load event to say that this is an eager reference of an owner.
    if (!hibernate.isStateless()
        || hibernate.getPersistenceContextInternal().isLoadFinished()
        || !entity.hasProxy()) {
      return loadOrRefuse(entity, id, lock, session, load);
    }
    try {
      return session.refusals().expecting(() -> loadOrRefuse(entity, id, lock, session, load));
    } catch (AccessViolationException forbidden) {
      return ForbiddenReferences.to(entity, id, session);
    }
  }

  @SuppressWarnings("removal") // One of the load methods takes LockOptions.
  private static @Nullable Object loadOrRefuse(
      EntityPersister entity,
      Object id,
      @Nullable Object lock,
      SessionAccess session,
      Callable<@Nullable Object> load)
      throws Exception {
    Object loaded = load.call();
    Object mode = lock instanceof org.hibernate.LockOptions options ? options.getLockMode() : lock;
    boolean skipsLocked =
        mode == LockMode.UPGRADE_SKIPLOCKED
            || (lock instanceof org.hibernate.LockOptions options
                && options.getTimeout().milliseconds() == Timeouts.SKIP_LOCKED_MILLI);
    if (loaded == null
        && !skipsLocked
        && mode instanceof LockMode taken
        && taken.isPessimistic()
        && RowJudge.of(session).isRestricted(entity)
        && RowJudge.of(session).exists(entity, id)) {
      // A locking read sees a newer row than the transaction's other reads may.
      ManagedRows.of(session).requireStillReadable(entity, List.of(id));
    } else if (loaded == null
        && RowJudge.of(session).isRestricted(entity)
        && RowJudge.of(session).exists(entity, id)
        && !RowJudge.of(session).forbidden(entity, List.of(id), session.authority()).isEmpty()) {
      throw session
          .refusals()
          .of(Denial.OBJECT, session.guard().wholeObject(entity), session.authority());
    }
    return loaded;
  }

  public static Object createProxy(@This EntityPersister entity, @SuperCall Callable<Object> create)
      throws Exception {
    return ReferenceInterceptor.install(create.call(), entity);
  }

  /**
   * A stateless session shows its interceptor whatever it has loaded, which may be such a
   * reference.
   */
  public static Object[] getValues(
      @This EntityPersister entity,
      @Argument(0) Object object,
      @SuperCall Callable<Object[]> values)
      throws Exception {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(object);
    return proxy != null
            && proxy.isUninitialized()
            && proxy.getSession() != null
            && proxy.getSession().isStateless()
            && !proxy.getSession().getPersistenceContextInternal().isLoadFinished()
        ? new Object[entity.getPropertyTypes().length]
        : values.call();
  }

  /**
   * Asks first, because Hibernate drops an enhanced proxy from the session if its load finds
   * nothing.
   */
  public static @Nullable Object initializeEnhancedEntityUsedAsProxy(
      @This EntityPersister entity,
      @Argument(0) Object proxy,
      @Argument(2) SharedSessionContractImplementor hibernate,
      @SuperCall Callable<@Nullable Object> load)
      throws Exception {
    SessionAccess session = SessionAccess.of(hibernate);
    if (RowJudge.of(session).isRestricted(entity)
        && !RowJudge.of(session)
            .forbidden(entity, List.of(entity.getIdentifier(proxy, hibernate)), session.authority())
            .isEmpty()) {
      throw session
          .refusals()
          .of(Denial.OBJECT, session.guard().wholeObject(entity), session.authority());
    }
    return load.call();
  }

  /** Loads the target of an inverse one-to-one, or of a reference to a unique key. */
  public static @Nullable Object loadByUniqueKey(
      @This EntityPersister entity,
      @AllArguments Object[] arguments,
      @SuperCall Callable<@Nullable Object> load)
      throws Exception {
    SessionAccess session =
        SessionAccess.of((SharedSessionContractImplementor) arguments[arguments.length - 1]);
    Object loaded =
        session.guard().grants(session.guard().wholeObject(entity), session.authority())
            ? load.call()
            : null;
    if (loaded != null || !RowJudge.of(session).isRestricted(entity)) {
      return loaded;
    }
    List<Object> ids =
        session
            .guard()
            .rows()
            .related()
            .having(session.session(), entity, (String) arguments[0], arguments[1]);
    return ids.isEmpty() ? null : ForbiddenReferences.to(entity, ids.get(0), session);
  }

  /**
   * Hibernate takes managed rows straight from the persistence context here, with no load event.
   */
  public static List<?> multiLoad(
      @Argument(1) SharedSessionContractImplementor hibernate, @SuperCall Callable<List<?>> load)
      throws Exception {
    return rechecked(RowJudge.of(SessionAccess.of(hibernate)).withoutSql(load::call), hibernate);
  }

  /** The same for several natural ids. */
  public static @Nullable MultiNaturalIdLoader<?> getMultiNaturalIdLoader(
      @SuperCall Callable<@Nullable MultiNaturalIdLoader<?>> own) throws Exception {
    MultiNaturalIdLoader<?> loader = own.call();
    return loader == null
        ? null
        : Forwarding.wrap(
            MultiNaturalIdLoader.class,
            loader,
            Map.of(
                "multiLoad",
                (arguments, original) ->
                    rechecked(
                        (List<?>) requireNonNull(original.get()),
                        (SharedSessionContractImplementor) arguments[2])));
  }

  private static List<?> rechecked(List<?> objects, SharedSessionContractImplementor hibernate) {
    ManagedRows.of(SessionAccess.of(hibernate)).recheckObjects(objects, false);
    return objects;
  }
}
