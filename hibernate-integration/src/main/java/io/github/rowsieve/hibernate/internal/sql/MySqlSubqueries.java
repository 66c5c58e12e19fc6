package io.github.rowsieve.hibernate.internal.sql;

import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.MySQLDialect;

/**
 * Keeps MySQL from turning a rule's subquery into a semi-join. In the ON of an outer join, MySQL 9
 * can lose the conditions of one, and return the rows that they forbid. A query may put any filter
 * there, also through a derived table. MariaDB is not affected.
 */
public final class MySqlSubqueries {
  private static final String HINT = " /*+ no_semijoin() */";

  private MySqlSubqueries() {}

  /** What must follow the word SELECT in a subquery. */
  public static String hint(Dialect dialect) {
    return dialect instanceof MySQLDialect && !(dialect instanceof MariaDBDialect) ? HINT : "";
  }

  /** A condition with that hint in each of its subqueries. */
  public static String hinted(SqlText condition, Dialect dialect) {
    return condition.with(
        condition.tokens().stream()
            .filter(token -> token.is("select"))
            .map(select -> new SqlText.Change(select.end(), select.end(), hint(dialect)))
            .toList());
  }
}
