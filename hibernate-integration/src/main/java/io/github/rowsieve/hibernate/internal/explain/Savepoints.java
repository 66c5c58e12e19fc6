package io.github.rowsieve.hibernate.internal.explain;

import java.sql.Connection;
import java.sql.Savepoint;
import java.util.function.Supplier;
import org.hibernate.JDBCException;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/** Keeps a failing statement from aborting the caller's transaction, as it would on PostgreSQL. */
final class Savepoints {
  private Savepoints() {}

  /** JTA allows no savepoints, so there the statement runs bare. */
  static <T> T around(SharedSessionContractImplementor session, Supplier<T> statement) {
    if (!(session.getDialect() instanceof PostgreSQLDialect)
        || session.getTransactionCoordinator().getTransactionCoordinatorBuilder().isJta()
        || session.doReturningWork(Connection::getAutoCommit)) {
      return statement.get();
    }
    Savepoint before = session.doReturningWork(Connection::setSavepoint);
    try {
      return statement.get();
    } catch (JDBCException failure) {
      session.doWork(connection -> connection.rollback(before));
      throw failure;
    } finally {
      session.doWork(connection -> connection.releaseSavepoint(before));
    }
  }
}
