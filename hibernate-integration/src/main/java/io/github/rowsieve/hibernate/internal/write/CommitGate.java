package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.sql.SQLException;
import java.util.function.IntSupplier;
import org.hibernate.engine.spi.TransactionCompletionCallbacks;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a transaction from committing once a write has been refused, or before its rows have
 * passed.
 */
final class CommitGate {
  private final SessionGuard session;
  private final WrittenRows written;
  private boolean watching;
  private int depth;
  private @Nullable RuntimeException violation;

  CommitGate(SessionGuard session, WrittenRows written) {
    this.session = session;
    this.written = written;
  }

  /** Runs a check. If it fails, the transaction cannot commit, whatever the caller does next. */
  int failing(IntSupplier check) {
    depth++;
    try {
      return check.getAsInt();
    } catch (AccessViolationException | RuleException failure) {
      if (session.session().isTransactionInProgress()) {
        violation = failure;
        watch();
        session.session().markForRollbackOnly();
      } else {
        written.forget();
      }
      throw failure;
    } finally {
      depth--;
    }
  }

  boolean isChecking() {
    return depth > 0;
  }

  void confirmWritten() {
    if (!written.isEmpty()) {
      failing(
          () -> {
            written.confirmAll();
            return 0;
          });
    }
  }

  void watch() {
    if (!watching && session.session().isTransactionInProgress()) {
      watching = true;
      session
          .session()
          .getTransactionCompletionCallbacks()
          .registerCallback(
              (TransactionCompletionCallbacks.BeforeCompletionCallback) unused -> beforeCommit());
    }
  }

  private void beforeCommit() {
    watching = false;
    if (violation != null) {
      throw violation;
    }
    confirmWritten();
  }

  void transactionEnded() {
    written.forget();
    watching = false;
    violation = null;
  }

  /**
   * Some pools, Hibernate's own among them, commit a connection that comes back in mid-transaction.
   */
  void sessionEnds() {
    LogicalConnectionImplementor connection =
        session.session().getJdbcCoordinator().getLogicalConnection();
    if (!watching
        || !connection.isPhysicallyConnected()
        || session
            .session()
            .getTransactionCoordinator()
            .getTransactionCoordinatorBuilder()
            .isJta()) {
      return;
    }
    try {
      beforeCommit();
    } catch (RuntimeException refused) {
      try {
        connection.getPhysicalConnection().rollback();
      } catch (SQLException e) {
        throw session
            .session()
            .getJdbcServices()
            .getSqlExceptionHelper()
            .convert(e, "Could not roll a refused write back");
      }
    }
  }
}
