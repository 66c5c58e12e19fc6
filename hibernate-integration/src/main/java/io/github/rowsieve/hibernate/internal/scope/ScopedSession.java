package io.github.rowsieve.hibernate.internal.scope;

import io.github.rowsieve.UserAccess;
import org.jspecify.annotations.Nullable;

/** What a thread's scopes know of a session. */
public interface ScopedSession {
  /** The user's access, whether or not privilege lifts it just now. */
  @Nullable UserAccess access();

  /** Whether the session is open, and was last used in these scopes. */
  boolean livesIn(Scopes scopes);

  /** Books what has happened so far to the authority that is about to go. */
  void beforeAuthorityChange();

  void afterAuthorityChange();

  /** The same where only the checks on reads come or go, and changes keep their author. */
  void beforeReaderChange();

  void afterReaderChange();

  /** A callback that has used the session without opening it has returned. */
  void callbackEnded();
}
