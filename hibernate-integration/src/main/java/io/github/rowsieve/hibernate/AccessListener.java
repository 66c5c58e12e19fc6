package io.github.rowsieve.hibernate;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import org.jspecify.annotations.Nullable;

/**
 * Is told of denials and of privileged entries, for an audit log. Name one in {@link
 * RowSieveSettings#ACCESS_LISTENER}, or make it a CDI or Spring bean.
 *
 * <p>It is called on the thread where the event happens. It runs privileged, may write through a
 * session of its own, and is not told of what it does itself.
 */
public interface AccessListener {
  /**
   * A violation is about to be thrown. If this method fails, the violation is thrown all the same,
   * with that failure suppressed in it.
   *
   * @param access who was refused; null for a session with no access
   */
  default void denied(AccessViolationException violation, @Nullable UserAccess access) {}

  /**
   * The checks are about to be lifted, for a scope or a session. If this method fails, they are
   * not.
   *
   * @param origin the class and method that asked
   * @param access the access of the thread's latest open session, or of {@code runAs}; else null
   */
  default void privilegedEntry(String origin, @Nullable UserAccess access) {}
}
