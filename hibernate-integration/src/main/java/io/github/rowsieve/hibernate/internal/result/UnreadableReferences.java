package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.EnversHooks;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.interceptor.EnhancementAsProxyLazinessInterceptor;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a reference that is not loaded stands for a row that its session's user may not
 * read.
 */
public final class UnreadableReferences {
  /**
   * By a reference's lazy initializer, who has been refused its row. It holds after the session
   * closes.
   */
  private static final Map<Object, WeakReference<Authority>> REFUSED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private UnreadableReferences() {}

  /** What loads a proxy or an enhanced object, and the session that it would use. */
  private record Unloaded(Object loader, @Nullable SharedSessionContractImplementor session) {}

  private static @Nullable Unloaded unloaded(@Nullable Object reference) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
    if (proxy != null) {
      return proxy.isUninitialized()
          ? new Unloaded(ReferenceInterceptor.standardOf(proxy), proxy.getSession())
          : null;
    }
    return reference instanceof PersistentAttributeInterceptable enhanced
            && enhanced.$$_hibernate_getInterceptor()
                instanceof EnhancementAsProxyLazinessInterceptor loader
            && !loader.isInitialized()
        ? new Unloaded(loader, loader.getLinkedSession())
        : null;
  }

  static void mark(@Nullable Object reference, SessionAccess session) {
    Unloaded unloaded = unloaded(reference);
    if (unloaded != null) {
      REFUSED.put(unloaded.loader(), new WeakReference<>(session.authority()));
    }
  }

  /** Finds out by loading the row, which listeners do not hear of. */
  public static boolean isUnreadable(@Nullable Object reference) {
    Unloaded unloaded = unloaded(reference);
    if (unloaded == null) {
      return false;
    }
    WeakReference<Authority> refused = REFUSED.get(unloaded.loader());
    SharedSessionContractImplementor hibernate = unloaded.session();
    if (hibernate == null || !hibernate.isOpenOrWaitingForAutoClose()) {
      return refused != null;
    }
    SessionAccess session = SessionAccess.of(hibernate);
    if (refused != null && session.authority().equals(refused.get())) {
      return true;
    }
    try {
      return session
          .refusals()
          .expecting(
              () -> {
                if (unloaded.loader() instanceof LazyInitializer proxy) {
                  refusingIfPast(
                      proxy,
                      () -> {
                        proxy.initialize();
                        return true;
                      });
                } else {
                  Hibernate.initialize(reference);
                }
                return false;
              });
    } catch (AccessViolationException forbidden) {
      mark(reference, session);
      return true;
    }
  }

  /**
   * Envers loads a past object's reference by a query, which in mode ALLOWED would take a forbidden
   * row for an absent one.
   */
  static <T extends @Nullable Object, X extends Throwable> T refusingIfPast(
      LazyInitializer proxy, Scopes.Block<T, X> load) throws X {
    return Seam.hasEnvers() && EnversHooks.loadsThePast(proxy.getSession())
        ? Scopes.current().call(Scope.inMode(QueryMode.ALL), load)
        : load.run();
  }
}
