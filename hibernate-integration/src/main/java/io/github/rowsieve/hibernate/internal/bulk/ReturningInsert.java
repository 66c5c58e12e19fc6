package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.hql.IdColumns;
import io.github.rowsieve.hibernate.internal.model.Model;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/**
 * Runs a bulk insert into one table so that the database returns the ids of the rows that it wrote.
 */
final class ReturningInsert {
  private final SharedSessionContractImplementor session;
  private final EntityPersister entity;
  private final JdbcParameterBindings bindings;
  private final ExecutionContext context;

  ReturningInsert(
      EntityPersister entity, JdbcParameterBindings bindings, ExecutionContext context) {
    this.session = context.getSession();
    this.entity = entity;
    this.bindings = bindings;
    this.context = context;
  }

  static boolean worksOn(Dialect dialect) {
    return dialect instanceof H2Dialect
        || dialect instanceof PostgreSQLDialect
        || dialect instanceof MariaDBDialect;
  }

  /**
   * @param count as the statement itself would have reported it
   */
  record Written(List<Object> ids, int count) {}

  /**
   * Takes a MariaDB variable that the statement sets to 1 for a row that counts twice, if it has
   * one.
   */
  Written run(JdbcOperation insert, @Nullable String twice) {
    ModelPart id = entity.getIdentifierMapping();
    String columns = String.join(",", Model.keyColumns(entity));
    String sql =
        session.getDialect() instanceof H2Dialect
            ? "select " + columns + " from final table (" + insert.getSqlString() + ")"
            : insert.getSqlString()
                + " returning "
                + columns
                + (twice == null ? "" : "," + twice + "," + twice + ":=0");
    JdbcCoordinator jdbc = session.getJdbcCoordinator();
    PreparedStatement statement = jdbc.getStatementPreparer().prepareStatement(sql);
    try {
      Integer timeout = context.getQueryOptions().getTimeout();
      if (timeout != null) {
        statement.setQueryTimeout(timeout);
      }
      int position = 1;
      for (JdbcParameterBinder binder : insert.getParameterBinders()) {
        binder.bindParameterValue(statement, position++, bindings, context);
      }
      ResultSet rows = jdbc.getResultSetReturn().extract(statement, sql);
      List<Object> keys = new ArrayList<>();
      int count = 0;
      while (rows.next()) {
        Object[] key = new Object[id.getJdbcTypeCount()];
        for (int i = 0; i < key.length; i++) {
          JdbcMapping type = id.getJdbcMapping(i);
          key[i] =
              type.convertToDomainValue(type.getJdbcValueExtractor().extract(rows, i + 1, session));
        }
        keys.add(key.length == 1 ? key[0] : key);
        count += twice == null ? 1 : 1 + rows.getInt(key.length + 1);
      }
      return new Written(IdColumns.ids(keys, entity, session), count);
    } catch (SQLException e) {
      throw session
          .getJdbcServices()
          .getSqlExceptionHelper()
          .convert(e, "JDBC exception executing SQL", sql);
    } finally {
      jdbc.getLogicalConnection().getResourceRegistry().release(statement);
      jdbc.afterStatementExecution();
    }
  }
}
