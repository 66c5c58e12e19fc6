package io.github.rowsieve.hibernate;

import io.github.rowsieve.UserAccess;
import jakarta.persistence.EntityManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Gives each new session its access: the roles and parameters of whoever is signed in. Name one in
 * {@link RowSieveSettings#ACCESS_PROVIDER}, or make it a CDI or Spring bean.
 */
@FunctionalInterface
public interface AccessProvider {
  /**
   * Returns the current user's access, or null if nobody is signed in. It is called on the thread
   * that opens a session, and again by {@code RowSieve.refreshAccess}. It runs privileged, and may
   * open sessions of its own.
   */
  @Nullable UserAccess access(EntityManagerFactory factory);
}
