package io.github.rowsieve.hibernate.internal.session;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;

/** The open sessions that one thread has used last. It keeps none from being collected. */
public final class ThreadSessions {
  private final Scopes scopes;
  private final List<WeakReference<SessionGuard>> attached = new ArrayList<>(2);
  private final List<SessionGuard> borrowed = new ArrayList<>(0);

  ThreadSessions(Scopes scopes) {
    this.scopes = scopes;
  }

  /** In the order in which they came to this thread. */
  public List<SessionGuard> open() {
    dropGone();
    List<SessionGuard> open = new ArrayList<>(attached.size());
    for (WeakReference<SessionGuard> reference : attached) {
      SessionGuard session = reference.get();
      if (session != null && !open.contains(session)) {
        open.add(session);
      }
    }
    return open;
  }

  boolean isEmpty() {
    return attached.isEmpty();
  }

  void attach(SessionGuard session) {
    dropGone();
    attached.add(new WeakReference<>(session));
    scopes.keepOrDrop();
  }

  void sessionEnded() {
    dropGone();
    scopes.keepOrDrop();
  }

  /** Notes a session that a callback uses and has not opened. */
  void borrow(SessionGuard session) {
    borrowed.add(session);
  }

  void giveBackBorrowed() {
    borrowed.forEach(session -> session.loan().end());
    borrowed.forEach(SessionGuard::afterAuthorityChange);
  }

  private void dropGone() {
    attached.removeIf(
        reference -> {
          SessionGuard session = reference.get();
          return session == null || !session.livesIn(scopes);
        });
  }
}
