package io.github.rowsieve.hibernate.internal.scope;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Tells listeners. A scope belongs to a thread and not to a factory, so all of them hear of it. */
public final class Audit {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");
  private static final List<Callbacks> LISTENING = new CopyOnWriteArrayList<>();
  private static final String API = Audit.class.getPackageName().replace("internal.scope", "");

  private Audit() {}

  public static void start(Callbacks callbacks) {
    if (callbacks.mayListen()) {
      LISTENING.add(callbacks);
    }
  }

  public static void stop(Callbacks callbacks) {
    LISTENING.remove(callbacks);
  }

  public static AccessViolationException denied(
      Callbacks callbacks, AccessViolationException violation, @Nullable UserAccess access) {
    return denied(callbacks.listeners(), violation, access);
  }

  static AccessViolationException deniedOnThread(AccessViolationException violation) {
    return denied(allListeners(), violation, accessOnThread());
  }

  private static AccessViolationException denied(
      List<Callbacks.Listener> listeners,
      AccessViolationException violation,
      @Nullable UserAccess access) {
    LOG.debug(violation.getMessage());
    for (Callbacks.Listener listener : listeners) {
      try {
        tell(() -> listener.denied(violation, access));
      } catch (RuntimeException failure) {
        if (failure != violation) {
          violation.addSuppressed(failure);
        }
      }
    }
    return violation;
  }

  public static void privilegedSession(Callbacks callbacks, UserAccess access) {
    privileged(callbacks.listeners(), null, access);
  }

  static void privilegedOnThread(@Nullable String origin) {
    if (LOG.isTraceEnabled()) {
      LOG.tracef("Privileged scope entered by %s", origin != null ? origin : caller());
    }
    if (!LISTENING.isEmpty()) {
      privileged(allListeners(), origin, accessOnThread());
    }
  }

  private static void privileged(
      List<Callbacks.Listener> listeners, @Nullable String origin, @Nullable UserAccess access) {
    if (!listeners.isEmpty()) {
      String caller = origin != null ? origin : caller();
      listeners.forEach(listener -> tell(() -> listener.privilegedEntry(caller, access)));
    }
  }

  private static void tell(Runnable news) {
    if (!Scopes.current().isInCallback()) {
      Scopes.callBack(
          () -> {
            news.run();
            return true;
          });
    }
  }

  private static List<Callbacks.Listener> allListeners() {
    return LISTENING.stream()
        .flatMap(callbacks -> callbacks.listeners().stream())
        .distinct()
        .toList();
  }

  private static @Nullable UserAccess accessOnThread() {
    Scopes scopes = Scopes.current();
    List<ScopedSession> sessions = scopes.sessions().open();
    Scope actingAs = scopes.actingAs();
    return !sessions.isEmpty()
        ? sessions.get(sessions.size() - 1).access()
        : actingAs == null ? signedIn() : actingAs.access;
  }

  /** With no session open, only a provider knows the user. */
  private static @Nullable UserAccess signedIn() {
    for (Callbacks callbacks : Scopes.current().isInCallback() ? List.<Callbacks>of() : LISTENING) {
      Supplier<@Nullable UserAccess> provider = callbacks.provider();
      UserAccess access =
          provider == null || callbacks.listeners().isEmpty() ? null : Scopes.callBack(provider);
      if (access != null) {
        return access;
      }
    }
    return null;
  }

  /** The application's method that called RowSieve, which listeners are told. */
  private static String caller() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .filter(
                        frame ->
                            !frame.getClassName().startsWith(API + "internal.")
                                && !frame.getClassName().equals(API + "RowSieve"))
                    .findFirst())
        .map(frame -> frame.getClassName() + "." + frame.getMethodName())
        .orElse("");
  }
}
