package io.github.rowsieve.hibernate.internal.query;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import io.github.rowsieve.hibernate.internal.sql.UnreadableSql;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.JDBCException;
import org.hibernate.engine.jdbc.spi.SqlExceptionHelper;
import org.hibernate.exception.ConstraintViolationException;
import org.hibernate.exception.GenericJDBCException;
import org.hibernate.exception.spi.SQLExceptionConverter;
import org.jspecify.annotations.Nullable;

/**
 * Takes the database's own words out of its errors. They quote values, as of the row behind a key
 * violation, or of a forbidden row on which the planner ran a cast before the filter. The
 * exception's type, SQL state, error code and constraint name stay.
 */
public final class RedactingExceptionHelper extends SqlExceptionHelper {
  private static final String WITHHELD =
      "RowSieve withholds the database's message, which may quote protected rows; a privileged block or full rights show it";

  /** H2 names the index too, and Hibernate knows a constraint by that. */
  private static final Pattern CONSTRAINT = Pattern.compile("[^\\s:(]+( INDEX [^\\s:(]+)?");

  private final SqlExceptionHelper standard;

  public RedactingExceptionHelper(SqlExceptionHelper standard) {
    super(standard.getSqlExceptionConverter(), false);
    this.standard = standard;
  }

  @Override
  public JDBCException convert(SQLException error, String message, String sql) {
    if (SessionAccess.onThread().noneMatch(session -> mayHideRows(session, sql))) {
      return standard.convert(error, message, sql);
    }
    JDBCException original = standard.getSqlExceptionConverter().convert(error, message, sql);
    SQLException cause = withoutText(error);
    standard.logExceptions(cause, message + " [" + sql + "]");
    String text = message + " [" + cause.getMessage() + "]";
    if (original instanceof ConstraintViolationException violation) {
      return new ConstraintViolationException(
          text, cause, sql, violation.getKind(), constraintName(violation));
    }
    try {
      return original
          .getClass()
          .getConstructor(String.class, SQLException.class, String.class)
          .newInstance(text, cause, sql);
    } catch (ReflectiveOperationException noSuchConstructor) {
      return new GenericJDBCException(text, cause, sql);
    }
  }

  /**
   * An error that comes with no statement, as from a commit, may be about any table, unless there
   * is no connection yet.
   */
  private static boolean mayHideRows(SessionAccess session, @Nullable String sql) {
    Guard guard = session.guard();
    if (session.isUnrestricted()
        || !session.session().getJdbcCoordinator().getLogicalConnection().isPhysicallyConnected()) {
      return false;
    }
    try {
      List<TableUse> tables =
          sql == null ? List.of() : new SqlText(sql, session.session().getDialect()).tables();
      return tables.isEmpty()
          || tables.stream().anyMatch(table -> !guard.tables().exposedBy(table.name()).isEmpty());
    } catch (UnreadableSql mayNameAnyTable) {
      return true;
    }
  }

  /** Some dialects cut the name out of the message with values still attached. */
  private static @Nullable String constraintName(ConstraintViolationException violation) {
    String name = violation.getConstraintName();
    Matcher bare = CONSTRAINT.matcher(Objects.requireNonNullElse(name, ""));
    return bare.lookingAt() ? bare.group() : null;
  }

  private static SQLException withoutText(SQLException error) {
    String text = WITHHELD + "; SQL state " + error.getSQLState();
    for (Class<?> type = error.getClass();
        type != SQLException.class;
        type = type.getSuperclass()) {
      if (type.getPackageName().equals("java.sql") && type != BatchUpdateException.class) {
        try {
          return (SQLException)
              type.getConstructor(String.class, String.class, int.class)
                  .newInstance(text, error.getSQLState(), error.getErrorCode());
        } catch (ReflectiveOperationException noSuchConstructor) {
          break;
        }
      }
    }
    return new SQLException(text, error.getSQLState(), error.getErrorCode());
  }

  @Override
  public SQLExceptionConverter getSqlExceptionConverter() {
    return standard.getSqlExceptionConverter();
  }

  @Override
  public void setSqlExceptionConverter(SQLExceptionConverter converter) {
    standard.setSqlExceptionConverter(converter);
  }

  @Override
  public void logExceptions(SQLException error, String message) {
    standard.logExceptions(error, message);
  }

  @Override
  public void handleAndClearWarnings(Connection connection, WarningHandler handler) {
    standard.handleAndClearWarnings(connection, handler);
  }

  @Override
  public void handleAndClearWarnings(java.sql.Statement statement, WarningHandler handler) {
    standard.handleAndClearWarnings(statement, handler);
  }
}
