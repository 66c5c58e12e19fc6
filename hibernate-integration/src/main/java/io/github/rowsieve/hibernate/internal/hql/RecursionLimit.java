package io.github.rowsieve.hibernate.internal.hql;

import java.lang.ref.WeakReference;
import java.sql.Connection;
import java.sql.SQLException;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * MariaDB and MySQL end a recursive query after 1,000 levels, and MariaDB does so in silence. So
 * the limit is lifted on a connection before a hierarchy is read through it. A setting for one
 * statement would cancel the driver's query timeout.
 */
public final class RecursionLimit {
  /** The name of the recursive CTE. */
  public static final String TREE = "rls_walk";

  /** A filter with that CTE asks for this parameter as its values are bound. No user can set it. */
  public static final String PARAMETER = "(recursion)";

  private WeakReference<@Nullable Connection> lifted = new WeakReference<>(null);

  /**
   * A condition that fails the statement at MariaDB's last level, should that come all the same.
   */
  static String failingAt(String depth) {
    return " and exp(1000*(" + depth + "+2>=@@max_recursive_iterations))>0";
  }

  public void lift(SharedSessionContractImplementor session) {
    if (!(session.getDialect() instanceof MySQLDialect)) {
      return;
    }
    Connection connection =
        session.getJdbcCoordinator().getLogicalConnection().getPhysicalConnection();
    if (!lifted.refersTo(connection)) {
      String sql =
          "set session "
              + (session.getDialect() instanceof MariaDBDialect
                  ? "max_recursive_iterations"
                  : "cte_max_recursion_depth")
              + "=4294967295";
      try (java.sql.Statement statement = connection.createStatement()) {
        statement.execute(sql);
      } catch (SQLException e) {
        throw session
            .getJdbcServices()
            .getSqlExceptionHelper()
            .convert(e, "Could not lift the limit on recursion", sql);
      }
      lifted = new WeakReference<>(connection);
    }
  }
}
