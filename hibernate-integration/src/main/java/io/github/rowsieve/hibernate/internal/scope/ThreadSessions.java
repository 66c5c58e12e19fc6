package io.github.rowsieve.hibernate.internal.scope;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;

/** The open sessions that one thread has used last. It keeps none from being collected. */
public final class ThreadSessions {
  private final Scopes scopes;
  private final List<WeakReference<ScopedSession>> attached = new ArrayList<>(2);
  private final List<ScopedSession> borrowed = new ArrayList<>(0);

  ThreadSessions(Scopes scopes) {
    this.scopes = scopes;
  }

  /** In the order in which they came to this thread. */
  public List<ScopedSession> open() {
    dropGone();
    List<ScopedSession> open = new ArrayList<>(attached.size());
    for (WeakReference<ScopedSession> reference : attached) {
      ScopedSession session = reference.get();
      if (session != null && !open.contains(session)) {
        open.add(session);
      }
    }
    return open;
  }

  boolean isEmpty() {
    return attached.isEmpty();
  }

  public void attach(ScopedSession session) {
    dropGone();
    attached.add(new WeakReference<>(session));
    scopes.keepOrDrop();
  }

  public void sessionEnded() {
    dropGone();
    scopes.keepOrDrop();
  }

  /** Notes a session that a callback uses and has not opened. */
  public void borrow(ScopedSession session) {
    borrowed.add(session);
  }

  void giveBackBorrowed() {
    borrowed.forEach(ScopedSession::callbackEnded);
    borrowed.forEach(ScopedSession::afterAuthorityChange);
  }

  private void dropGone() {
    attached.removeIf(
        reference -> {
          ScopedSession session = reference.get();
          return session == null || !session.livesIn(scopes);
        });
  }
}
