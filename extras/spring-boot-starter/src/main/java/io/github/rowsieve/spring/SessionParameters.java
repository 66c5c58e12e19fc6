package io.github.rowsieve.spring;

import io.github.rowsieve.UserAccess;
import org.springframework.security.core.Authentication;

/** A bean that sets the parameters that rules read. It runs privileged, for each new session. */
@FunctionalInterface
public interface SessionParameters {
  /** Returns a signed-in user's access with its parameters added. */
  UserAccess addTo(UserAccess access, Authentication user);
}
