package io.github.rowsieve.spring;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.RuleException;
import org.jspecify.annotations.Nullable;
import org.springframework.security.access.AccessDeniedException;

/** Turns RowSieve's violations into Spring Security's. */
final class Violations {
  private static final int MAX_CAUSES = 32;

  private Violations() {}

  /**
   * Null if no violation is behind the failure. A commit or a serializer wraps it several times.
   */
  static @Nullable AccessDeniedException translate(Throwable failure) {
    Throwable cause = failure;
    for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
      if (cause instanceof AccessDeniedException || cause instanceof RuleException) {
        return null;
      } else if (cause instanceof AccessViolationException violation) {
        return new AccessDeniedException(String.valueOf(violation.getMessage()), violation);
      }
    }
    return null;
  }
}
