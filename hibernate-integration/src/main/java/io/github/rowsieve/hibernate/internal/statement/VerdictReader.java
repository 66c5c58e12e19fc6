package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.function.Function;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.sql.results.internal.RowProcessingStateStandardImpl;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesCacheHit;
import org.hibernate.sql.results.jdbc.internal.ResultSetAccess;
import org.hibernate.sql.results.jdbc.spi.JdbcValues;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingOptions;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingState;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowReader;

/** Reads a {@link VerdictColumn} to its end, and only then lets Hibernate build objects. */
final class VerdictReader<T, R> implements ResultsConsumer<T, R> {
  private final VerdictSelect select;
  private final int skipped;
  private final Function<Slot, RuntimeException> refusal;
  private final ResultsConsumer<T, R> consumer;

  /** The result is longer than {@link VerdictColumn#MAX_ROWS}, and nothing of it has been used. */
  @SuppressWarnings("serial")
  static final class TooLong extends RuntimeException {
    TooLong() {
      super(null, null, false, false);
    }
  }

  VerdictReader(
      VerdictSelect select,
      int skipped,
      Function<Slot, RuntimeException> refusal,
      ResultsConsumer<T, R> consumer) {
    this.select = select;
    this.skipped = skipped;
    this.refusal = refusal;
    this.consumer = consumer;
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
      ResultSetAccess access =
          (ResultSetAccess) requireNonNull(PrivateField.RESULT_SET.get(values));
      int verdict;
      try {
        verdict = read(access.getResultSet());
      } catch (SQLException e) {
        access.release();
        throw session
            .getJdbcServices()
            .getSqlExceptionHelper()
            .convert(e, "Could not read a result", select.getSqlString());
      }
      if (verdict != 0) {
        access.release();
        throw verdict < 0 ? new TooLong() : refusal.apply(select.judged.get(verdict - 1));
      }
    }
    return consumer.consume(values, session, options, state, row, reader);
  }

  /** The first verdict that is not 0, or -1 if there are too many rows. */
  private int read(ResultSet rows) throws SQLException {
    int position = select.position(rows);
    for (int count = 1; rows.next(); count++) {
      int verdict = rows.getInt(position);
      if (verdict != 0 || count > VerdictColumn.MAX_ROWS) {
        return verdict != 0 ? verdict : -1;
      }
    }
    if (skipped == 0) {
      rows.beforeFirst();
    } else {
      rows.absolute(skipped);
    }
    return 0;
  }

  @Override
  public boolean canResultsBeCached() {
    return consumer.canResultsBeCached();
  }
}
