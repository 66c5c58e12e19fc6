package io.github.rowsieve.hibernate.internal.access;

import io.github.rowsieve.hibernate.internal.policy.Authority;
import org.hibernate.service.Service;

/**
 * What the guards must do as a session's authority changes, and as it ends. One serves a factory.
 */
public interface SessionObserver extends Service {
  /** Follows the cascades that a flush would, so that their changes can be attributed too. */
  void followCascades(SessionAccess session);

  /** Notes who has made the changes that have no author yet. */
  void attributeChanges(SessionAccess session, Authority author);

  /** Notes for whom the objects and collections that are new in the session were loaded. */
  void rememberLoadedFor(SessionAccess session, Authority reader);

  /** The same at a cost that depends only on what is new, for a change that affects reads alone. */
  void rememberNewlyLoadedFor(SessionAccess session, Authority reader);

  void refilterForReader(SessionAccess session, Authority viewer);

  /** Has each managed row checked again before it is next handed out. */
  void distrustManaged(SessionAccess session);

  void refilterCollections(SessionAccess session, Authority viewer);

  void transactionEnded(SessionAccess session);

  void sessionEnds(SessionAccess session);
}
