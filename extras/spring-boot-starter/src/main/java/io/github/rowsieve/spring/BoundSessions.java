package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.RowSieve;
import java.util.List;
import org.hibernate.Session;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The sessions that Spring has bound to this thread. */
final class BoundSessions {
  private BoundSessions() {}

  /** For those that were opened before the user was known. */
  static void refreshAccess() {
    for (Object resource :
        List.copyOf(TransactionSynchronizationManager.getResourceMap().values())) {
      if (resource instanceof EntityManagerHolder holder
          && holder.getEntityManager() instanceof Session session
          && session.isOpen()) {
        RowSieve.refreshAccess(session);
      }
    }
  }
}
