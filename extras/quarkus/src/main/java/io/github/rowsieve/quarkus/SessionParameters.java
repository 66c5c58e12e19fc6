package io.github.rowsieve.quarkus;

import io.github.rowsieve.UserAccess;
import io.quarkus.security.identity.SecurityIdentity;

/** A bean that sets the parameters that rules read. It runs privileged, for each new session. */
@FunctionalInterface
public interface SessionParameters {
  /** Returns a signed-in user's access with its parameters added. */
  UserAccess addTo(UserAccess access, SecurityIdentity user);
}
