package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import java.sql.ResultSet;
import java.sql.SQLException;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.sql.results.internal.RowProcessingStateStandardImpl;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesCacheHit;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesResultSetImpl;
import org.hibernate.sql.results.jdbc.internal.ResultSetAccess;
import org.hibernate.sql.results.jdbc.spi.JdbcValues;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingOptions;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingState;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowReader;

/** Reads a scrollable result to its end, and only then lets Hibernate build objects from it. */
public abstract class ResultCheck<T, R> implements ResultsConsumer<T, R> {
  private static final PrivateField RESULT_SET =
      PrivateField.of(JdbcValuesResultSetImpl.class, "resultSetAccess");

  private final String sql;
  private final ResultsConsumer<T, R> consumer;

  protected ResultCheck(String sql, ResultsConsumer<T, R> consumer) {
    this.sql = sql;
    this.consumer = consumer;
  }

  /** Throws, or leaves the cursor before the first row that Hibernate is to get. */
  protected abstract void check(ResultSet rows) throws SQLException;

  protected static void rewind(ResultSet rows, int skipped) throws SQLException {
    if (skipped == 0) {
      rows.beforeFirst();
    } else {
      rows.absolute(skipped);
    }
  }

  @Override
  public T consume(
      JdbcValues values,
      SharedSessionContractImplementor session,
      JdbcValuesSourceProcessingOptions options,
      JdbcValuesSourceProcessingState state,
      RowProcessingStateStandardImpl row,
      RowReader<R> reader) {
    // Only a result that has passed gets into the query cache.
    if (!(values instanceof JdbcValuesCacheHit)) {
      ResultSetAccess access = (ResultSetAccess) requireNonNull(RESULT_SET.get(values));
      try {
        check(access.getResultSet());
      } catch (SQLException e) {
        access.release();
        throw session
            .getJdbcServices()
            .getSqlExceptionHelper()
            .convert(e, "Could not read a result", sql);
      } catch (RuntimeException e) {
        access.release();
        throw e;
      }
    }
    return consumer.consume(values, session, options, state, row, reader);
  }

  @Override
  public boolean canResultsBeCached() {
    return consumer.canResultsBeCached();
  }
}
