package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor.StatementCreator;

/** Prepares the selects that the guard has seen. */
final class GuardedStatements {
  private GuardedStatements() {}

  /**
   * On MariaDB, a select that locks must judge its rows as they are now, and the one for a bulk
   * statement's targets must see all that the statement would.
   */
  static StatementCreator of(SessionGuard session, Plan<?> plan, StatementCreator standard) {
    return (context, sql) -> {
      MySqlLocks mySql = session.guard().rows().mySqlLocks();
      String prepared = sql;
      if (mySql != null && session.bulk().isFindingTargets()) {
        prepared =
            mySql.select(
                sql,
                alias ->
                    plan.rootAliases().contains(alias)
                        ? MySqlLocks.Read.EXCLUSIVE
                        : MySqlLocks.Read.SHARED,
                false,
                session.session());
      } else if (mySql != null && plan.locksRows() && sql.contains(MySqlLocks.JUDGED_ROW_ALIAS)) {
        prepared = mySql.select(sql, alias -> MySqlLocks.Read.SNAPSHOT, false, session.session());
      }
      session.expectStatement(true);
      return standard.createStatement(context, prepared);
    };
  }
}
