package io.github.rowsieve.hibernate.internal.scope;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's open scopes, and the sessions that it has used. Sessions are told when privilege or
 * an access comes or goes, since a change is judged by the scope that it was made in.
 */
public final class Scopes {
  private static final ThreadLocal<@Nullable Scopes> CURRENT = new ThreadLocal<>();

  private final ThreadSessions sessions = new ThreadSessions(this);
  private final boolean inCallback;
  private List<Scope> open = List.of();
  private Effect effect;

  /** What runs in a scope. */
  public interface Block<T extends @Nullable Object, X extends Throwable> {
    T run() throws X;
  }

  /** What the open scopes come to for a session's authority. */
  private record Effect(
      boolean privileged, boolean readsAll, boolean safe, @Nullable Scope actingAs) {
    boolean hasAuthorOf(Effect other) {
      return privileged == other.privileged && safe == other.safe && actingAs == other.actingAs;
    }
  }

  private Scopes(boolean inCallback) {
    this.inCallback = inCallback;
    this.effect = new Effect(inCallback, inCallback, false, null);
  }

  /** A thread with no scope and no session keeps nothing, so pools hold no state between tasks. */
  public static Scopes current() {
    Scopes scopes = CURRENT.get();
    return scopes != null ? scopes : new Scopes(false);
  }

  /**
   * Calls the application's provider, lazy parameter or listener, privileged. That may happen in
   * the middle of a load or a flush, so it gets scopes of its own and no session is told.
   */
  public static <T extends @Nullable Object> T callBack(Supplier<T> callback) {
    Scopes outer = CURRENT.get();
    Scopes own = new Scopes(true);
    CURRENT.set(own);
    try {
      return callback.get();
    } finally {
      if (outer == null) {
        CURRENT.remove();
      } else {
        CURRENT.set(outer);
      }
      own.sessions.giveBackBorrowed();
    }
  }

  public boolean isInCallback() {
    return inCallback;
  }

  public boolean isPrivileged() {
    return effect.privileged();
  }

  /** Whether reads are privileged, with or without writes. */
  public boolean readsAll() {
    return effect.readsAll();
  }

  public boolean isSafe() {
    return effect.safe();
  }

  /** The innermost scope that brings an access of its own. */
  public @Nullable Scope actingAs() {
    return effect.actingAs();
  }

  public ThreadSessions sessions() {
    return sessions;
  }

  public void refuseInSafeMode(String what) {
    if (isSafe()) {
      throw Audit.deniedOnThread(inSafeMode(what));
    }
  }

  public @Nullable QueryMode mode() {
    return innermost(scope -> scope.mode);
  }

  public @Nullable PageFields page() {
    return innermost(scope -> scope.page);
  }

  /** Whether it is Envers that is at work, to record a change. */
  public boolean recordsHistory() {
    return !open.isEmpty() && open.stream().anyMatch(scope -> scope.recordsHistory);
  }

  private <T> @Nullable T innermost(Function<Scope, @Nullable T> property) {
    for (int i = open.size() - 1; i >= 0; i--) {
      T value = property.apply(open.get(i));
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  /** Opens a privileged scope, and returns what closes it. */
  public Runnable openPrivileged() {
    Scope scope = Scope.privileged(null);
    scope.isBlock = false;
    enter(scope);
    return () -> close(scope);
  }

  public <T extends @Nullable Object, X extends Throwable> T call(Scope scope, Block<T, X> block)
      throws X {
    enter(scope);
    T result;
    try {
      result = block.run();
    } catch (Throwable failure) {
      unwind(scope, failure);
      throw failure;
    }
    change(open.subList(0, open.indexOf(scope)));
    return result;
  }

  private void enter(Scope scope) {
    if (scope.access != null) {
      refuseInSafeMode("changing the access");
    } else if (!isSafe()
        && (scope.kind == Scope.Kind.READING
            ? !readsAll()
            : scope.kind == Scope.Kind.PRIVILEGED && !isPrivileged())) {
      Audit.privilegedOnThread(scope.origin);
    }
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
      change(open.subList(0, open.indexOf(scope)));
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
  private void change(List<Scope> scopes) {
    List<Scope> next = List.copyOf(scopes);
    Effect nextEffect = effectOf(next);
    List<ScopedSession> affected = nextEffect.equals(effect) ? List.of() : sessions.open();
    boolean sameAuthor = nextEffect.hasAuthorOf(effect);
    List<RuntimeException> failures = new ArrayList<>();
    try {
      tell(
          affected,
          sameAuthor ? ScopedSession::beforeReaderChange : ScopedSession::beforeAuthorityChange,
          failures);
    } finally {
      open = next;
      effect = nextEffect;
      keepOrDrop();
    }
    tell(
        affected,
        sameAuthor ? ScopedSession::afterReaderChange : ScopedSession::afterAuthorityChange,
        failures);
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  /**
   * Of privilege and an access, the inner one wins. Safe mode wins over privilege from anywhere.
   */
  private Effect effectOf(List<Scope> scopes) {
    boolean privileged = inCallback;
    boolean reading = false;
    boolean safe = false;
    Scope actingAs = null;
    for (Scope scope : scopes) {
      safe |= scope.kind == Scope.Kind.SAFE;
      privileged = scope.kind == Scope.Kind.PRIVILEGED || (privileged && scope.access == null);
      reading =
          scope.kind == Scope.Kind.READING
              || (reading && scope.access == null && scope.kind != Scope.Kind.WRITING);
      actingAs = scope.access != null ? scope : actingAs;
    }
    return new Effect(privileged && !safe, (privileged || reading) && !safe, safe, actingAs);
  }

  private static void tell(
      List<ScopedSession> sessions, Consumer<ScopedSession> news, List<RuntimeException> failures) {
    for (ScopedSession session : sessions) {
      try {
        news.accept(session);
      } catch (RuntimeException failure) {
        failures.add(failure);
      }
    }
  }

  void keepOrDrop() {
    // Null holds nothing either, and is cheaper than removing the entry for each session.
    CURRENT.set(open.isEmpty() && sessions.isEmpty() && !inCallback ? null : this);
  }

  public static AccessViolationException inSafeMode(String what) {
    return new AccessViolationException("Access denied: " + what + " is not allowed in safe mode.");
  }
}
