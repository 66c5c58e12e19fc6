package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Tells listeners. A scope belongs to a thread and not to a factory, so all of them hear of it. */
public final class Audit {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");
  private static final List<Guard> LISTENING = new CopyOnWriteArrayList<>();
  private static final String OWN_CODE = Audit.class.getPackageName();

  private Audit() {}

  public static void start(Guard guard) {
    if (guard.collaborators().mayListen()) {
      LISTENING.add(guard);
    }
  }

  public static void stop(Guard guard) {
    LISTENING.remove(guard);
  }

  static AccessViolationException denied(
      Guard guard, AccessViolationException violation, @Nullable UserAccess access) {
    return denied(guard.collaborators().listeners(), violation, access);
  }

  static AccessViolationException deniedOnThread(AccessViolationException violation) {
    return denied(allListeners(), violation, accessOnThread());
  }

  private static AccessViolationException denied(
      List<AccessListener> listeners,
      AccessViolationException violation,
      @Nullable UserAccess access) {
    LOG.debug(violation.getMessage());
    for (AccessListener listener : listeners) {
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

  static void privilegedSession(Guard guard, UserAccess access) {
    privileged(guard.collaborators().listeners(), null, access);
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
      List<AccessListener> listeners, @Nullable String origin, @Nullable UserAccess access) {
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

  private static List<AccessListener> allListeners() {
    return LISTENING.stream()
        .flatMap(guard -> guard.collaborators().listeners().stream())
        .distinct()
        .toList();
  }

  private static @Nullable UserAccess accessOnThread() {
    Scopes scopes = Scopes.current();
    List<SessionGuard> sessions = scopes.sessions().open();
    Scope actingAs = scopes.actingAs();
    return !sessions.isEmpty()
        ? sessions.get(sessions.size() - 1).access()
        : actingAs == null ? signedIn() : actingAs.access;
  }

  /** With no session open, only a provider knows the user. */
  private static @Nullable UserAccess signedIn() {
    for (Guard guard : Scopes.current().isInCallback() ? List.<Guard>of() : LISTENING) {
      AccessProvider provider = guard.collaborators().provider();
      UserAccess access =
          provider == null || guard.collaborators().listeners().isEmpty()
              ? null
              : Scopes.callBack(() -> provider.access(guard.factory()));
      if (access != null) {
        return access;
      }
    }
    return null;
  }

  private static String caller() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .filter(
                        frame ->
                            !frame.getClassName().startsWith(OWN_CODE)
                                && !frame.getClassName().equals(RowSieve.class.getName()))
                    .findFirst())
        .map(frame -> frame.getClassName() + "." + frame.getMethodName())
        .orElse("");
  }
}
