package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManager;
import java.util.List;
import org.hibernate.Session;
import org.jspecify.annotations.Nullable;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The sessions that Spring has bound to this thread. */
final class BoundSessions {
  private BoundSessions() {}

  /** For those that were opened before the user was known. */
  static void refreshAccess() {
    for (Object resource :
        List.copyOf(TransactionSynchronizationManager.getResourceMap().values())) {
      EntityManager session = in(resource);
      if (session != null) {
        RowSieve.refreshAccess(session);
      }
    }
  }

  /** Null unless the resource holds an open session of Hibernate's. */
  static @Nullable EntityManager in(@Nullable Object resource) {
    try {
      return resource instanceof EntityManagerHolder holder
              && holder.getEntityManager().isOpen()
              && holder.getEntityManager().getDelegate() instanceof Session session
          ? session
          : null;
    } catch (IllegalStateException onlyStateless) {
      return null;
    }
  }
}
