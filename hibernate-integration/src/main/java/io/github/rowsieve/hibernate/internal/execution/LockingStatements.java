package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor.StatementCreator;

/** Adds the lock clauses that MariaDB needs to a select, as it is prepared. */
public final class LockingStatements {
  private LockingStatements() {}

  /**
   * On MariaDB, a select that locks must judge its rows as they are now, and the one for a bulk
   * statement's targets must see all that the statement would.
   */
  public static StatementCreator of(
      SessionAccess session, StatementPlan<?> plan, StatementCreator standard) {
    MySqlLocks mySql = session.guard().rows().mySqlLocks();
    return mySql == null
        ? standard
        : (context, sql) -> {
          String prepared = sql;
          if (BulkState.of(session).isFindingTargets()) {
            prepared =
                mySql.select(
                    sql,
                    alias ->
                        plan.rootAliases().contains(alias)
                            ? MySqlLocks.Read.EXCLUSIVE
                            : MySqlLocks.Read.SHARED,
                    false,
                    session.session());
          } else if (plan.locksRows() && sql.contains(MySqlLocks.JUDGED_ROW_ALIAS)) {
            prepared =
                mySql.select(sql, alias -> MySqlLocks.Read.SNAPSHOT, false, session.session());
          }

          return standard.createStatement(context, prepared);
        };
  }
}
