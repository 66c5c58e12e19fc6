package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's open scopes, and the sessions that it has used. Sessions are told when privilege
 * comes or goes, since a change is judged by the scope that it was made in.
 */
public final class Scopes {
  private static final ThreadLocal<@Nullable Scopes> CURRENT = new ThreadLocal<>();

  private final List<Scope> open = new ArrayList<>();
  private final List<WeakReference<SessionGuard>> sessions = new ArrayList<>();
  private boolean privileged;
  private boolean safe;

  private enum Kind {
    PRIVILEGED,
    SAFE,
    MODE
  }

  /** Compares by identity. A block's scope ends only with its block. */
  private static final class Scope {
    final Kind kind;
    final boolean isBlock;
    final @Nullable QueryMode mode;

    Scope(Kind kind, boolean isBlock, @Nullable QueryMode mode) {
      this.kind = kind;
      this.isBlock = isBlock;
      this.mode = mode;
    }
  }

  private Scopes() {}

  /** A thread with no scope and no session keeps nothing, so pools hold no state between tasks. */
  public static Scopes current() {
    return Objects.requireNonNullElseGet(CURRENT.get(), Scopes::new);
  }

  public boolean isPrivileged() {
    return privileged;
  }

  public boolean isSafe() {
    return safe;
  }

  public void refuseInSafeMode(String what) {
    if (safe) {
      throw new AccessViolationException(
          "Access denied: " + what + " is not allowed in safe mode.");
    }
  }

  @Nullable QueryMode mode() {
    for (int i = open.size() - 1; i >= 0; i--) {
      if (open.get(i).mode != null) {
        return open.get(i).mode;
      }
    }
    return null;
  }

  public <T extends @Nullable Object> T callPrivileged(Supplier<T> block) {
    return call(new Scope(Kind.PRIVILEGED, true, null), block);
  }

  public <T extends @Nullable Object> T callInSafeMode(Supplier<T> block) {
    return call(new Scope(Kind.SAFE, true, null), block);
  }

  public <T extends @Nullable Object> T callInMode(QueryMode mode, Supplier<T> block) {
    return call(new Scope(Kind.MODE, true, mode), block);
  }

  /** Opens a privileged scope, and returns what closes it. */
  public Runnable openPrivileged() {
    Scope scope = new Scope(Kind.PRIVILEGED, false, null);
    enter(scope);
    return () -> close(scope);
  }

  private <T extends @Nullable Object> T call(Scope scope, Supplier<T> block) {
    enter(scope);
    T result;
    try {
      result = block.get();
    } catch (Throwable failure) {
      unwind(scope, failure);
      throw failure;
    }
    change(List.copyOf(open.subList(0, open.indexOf(scope))));
    return result;
  }

  private void enter(Scope scope) {
    List<Scope> next = new ArrayList<>(open);
    next.add(scope);
    try {
      change(next);
    } catch (RuntimeException | Error failure) {
      unwind(scope, failure);
      throw failure;
    }
  }

  private void unwind(Scope scope, Throwable failure) {
    try {
      change(List.copyOf(open.subList(0, open.indexOf(scope))));
    } catch (RuntimeException secondary) {
      failure.addSuppressed(secondary);
    }
  }

  private void close(Scope scope) {
    int index = CURRENT.get() == this ? open.indexOf(scope) : -1;
    if (index < 0) {
      throw new IllegalStateException(
          "This privileged scope is not open on this thread: it was closed already, ended with its block, or belongs to another thread.");
    }
    if (open.subList(index, open.size()).stream().anyMatch(inner -> inner.isBlock)) {
      throw new IllegalStateException(
          "This privileged scope was opened outside the current block, and cannot be closed from inside it.");
    }
    List<Scope> next = new ArrayList<>(open);
    next.remove(index);
    change(next);
  }

  /** The change happens, and every session hears of it, even if one of them fails. */
  private void change(List<Scope> next) {
    boolean nextSafe = next.stream().anyMatch(scope -> scope.kind == Kind.SAFE);
    boolean nextPrivileged =
        !nextSafe && next.stream().anyMatch(scope -> scope.kind == Kind.PRIVILEGED);
    List<SessionGuard> affected =
        nextSafe == safe && nextPrivileged == privileged ? List.of() : sessions();
    List<RuntimeException> failures = new ArrayList<>();
    try {
      tell(affected, SessionGuard::beforeAuthorityChange, failures);
    } finally {
      open.clear();
      open.addAll(next);
      safe = nextSafe;
      privileged = nextPrivileged;
      keepOrDrop();
    }
    tell(affected, SessionGuard::afterAuthorityChange, failures);
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  private static void tell(
      List<SessionGuard> sessions, Consumer<SessionGuard> news, List<RuntimeException> failures) {
    for (SessionGuard session : sessions) {
      try {
        news.accept(session);
      } catch (RuntimeException failure) {
        failures.add(failure);
      }
    }
  }

  void attach(SessionGuard session) {
    dropDeadSessions();
    sessions.add(new WeakReference<>(session));
    keepOrDrop();
  }

  void sessionEnded() {
    dropDeadSessions();
    keepOrDrop();
  }

  /** The open sessions that this thread has used last. */
  public List<SessionGuard> sessions() {
    dropDeadSessions();
    return sessions.stream().map(WeakReference::get).filter(Objects::nonNull).distinct().toList();
  }

  private void dropDeadSessions() {
    sessions.removeIf(
        reference -> {
          SessionGuard session = reference.get();
          return session == null || !session.livesIn(this);
        });
  }

  private void keepOrDrop() {
    if (open.isEmpty() && sessions.isEmpty()) {
      CURRENT.remove();
    } else {
      CURRENT.set(this);
    }
  }
}
