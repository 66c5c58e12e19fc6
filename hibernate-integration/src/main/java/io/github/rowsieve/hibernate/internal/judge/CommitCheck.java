package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import java.sql.SQLException;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.TransactionCompletionCallbacks;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a transaction from committing once a write has been refused, or before its rows have
 * passed.
 */
public final class CommitCheck {
  private static final SessionSlot<CommitCheck> SLOT = new SessionSlot<>(CommitCheck::new);

  private final SessionAccess session;
  private final WrittenRows written;
  private boolean watching;

  private @Nullable RuntimeException violation;

  private CommitCheck(SessionAccess session) {
    this.session = session;
    this.written = WrittenRows.of(session);
  }

  public static CommitCheck of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Runs a check. If it fails, the transaction cannot commit, whatever the caller does next. */
  public int failingCall(IntSupplier check) {
    try {
      return session.activity().checking(check);
    } catch (AccessViolationException | RuleException failure) {
      if (session.session().isTransactionInProgress()) {
        violation = failure;
        watch();
        session.session().markForRollbackOnly();
      } else {
        written.forget();
      }
      throw failure;
    }
  }

  /**
   * The same for a bulk statement, which must meet the rows of a stateless session's batch, and
   * only checked ones.
   */
  public int bulkCall(IntSupplier statement) {
    if (session.session().isStateless() && !session.activity().isCheckingWrite()) {
      finishStatelessWrites();
    }
    return failingCall(statement);
  }

  /** The same for one that counts no rows. */
  public void failing(Runnable check) {
    failingCall(
        () -> {
          check.run();
          return 0;
        });
  }

  /**
   * Has a row confirmed before the commit. Takes the row's values, if they have been written
   * already.
   */
  public void await(EntityKey key, CheckGroup batch, @Nullable RowState row) {
    CompiledFilter filter = batch.filter(session.guard());
    if (batch.comparesRows(session.guard())
        || (filter != null && (row == null || !written.surelyPasses(row, batch, filter)))) {
      written.add(key, batch, batch.comparesRows(session.guard()) ? null : row, filter);
      watch();
    }
  }

  /** Takes a stateless insert that is about to run, and may fail before its row is announced. */
  public void beginInsert(CheckGroup batch, Supplier<@Nullable Object> id) {
    if (batch.filter(session.guard()) != null) {
      written.begin(new WrittenRows.Insert(batch, id));
      watch();
    }
  }

  public void confirmInterruptedInsert() {
    if (written.isInserting()) {
      failing(written::confirmInterruptedInsert);
    }
  }

  private void finishStatelessWrites() {
    confirmInterruptedInsert();
    session.session().getJdbcCoordinator().executeBatch();
    confirmWritten();
  }

  /**
   * Keeps a row that is written but not allowed from granting access. That is a row with an
   * identity column, which is inserted before the flush, or any row after a swallowed violation.
   */
  public void beforeRead(@Nullable CompiledFilter filter) {
    if (filter == null) {
      return;
    } else if (written.holdsForbidden()) {
      throw session.refusals().of("this transaction has written a forbidden row. Roll it back.");
    } else if ((written.isEmpty() && !written.isInserting()) || session.activity().isInFlush()) {
      return;
    } else if (session.session().isStateless()) {
      if (!session.activity().isCheckingWrite()) {
        confirmInterruptedInsert();
        confirmWritten();
      }
      return;
    }
    if (written.hasForbiddenInsertReadBy(filter)) {
      if (session.activity().isIdle()) {
        session.session().asEventSource().flush();
      }
      confirmWritten();
    }
  }

  public void confirmWritten() {
    if (!written.isEmpty()) {
      failing(written::confirmAll);
    }
  }

  /** Has this asked before the commit. */
  public void watch() {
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
    } else if (session.session().isStateless()) {
      finishStatelessWrites();
    } else {
      confirmWritten();
    }
  }

  /** A session that has written nothing may have none. */
  public static void ifUsedIn(SessionAccess session, Consumer<CommitCheck> work) {
    SLOT.ifUsedIn(session, work);
  }

  public void transactionEnded() {
    written.forget();
    written.forgetInserted();
    watching = false;
    violation = null;
  }

  /**
   * Some pools, Hibernate's own among them, commit a connection that comes back in mid-transaction.
   */
  public void sessionEnds() {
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
