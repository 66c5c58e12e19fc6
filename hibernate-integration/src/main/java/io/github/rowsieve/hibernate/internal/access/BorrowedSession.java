package io.github.rowsieve.hibernate.internal.access;

import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import org.hibernate.engine.spi.PersistenceContext;

/**
 * A session while a provider, a lazy parameter or a listener uses it without having opened it. That
 * may be in the middle of the user's own load or flush, so the callback may only read.
 */
public final class BorrowedSession {
  private final SessionAccess session;
  private boolean running;
  private boolean markedFlushing;

  BorrowedSession(SessionAccess session) {
    this.session = session;
  }

  /** Whether the caller is such a callback. */
  public boolean isByCaller() {
    return isBy(Scopes.current());
  }

  boolean isBy(Scopes scopes) {
    return scopes.isInCallback() && !session.livesIn(scopes) && session.guard().isActive();
  }

  /** A write would take the user's pending changes along, unchecked. */
  public void refuse() {
    if (isByCaller()) {
      throw new IllegalStateException(
          "An access provider, a lazy parameter or a listener may only read, privileged, through a session that it has not opened. Open a session of its own.");
    }
  }

  void begin(Scopes callback, Authority before) {
    if (!callback.isPrivileged()) {
      refuse();
    } else if (!running) {
      running = true;
      callback.sessions().borrow(session);
      session.rememberLoadedFor(before);
      // A flush ignores newly loaded collections only while Hibernate knows it to be writing.
      markedFlushing = session.activity().isInFlush() && !context().isFlushing();
      if (markedFlushing) {
        context().setFlushing(true);
      }
    }
  }

  void end() {
    running = false;
    if (markedFlushing) {
      context().setFlushing(false);
    }
    if (session.session().isOpenOrWaitingForAutoClose()) {
      session.rememberLoadedFor(Authority.PRIVILEGED);
    }
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
