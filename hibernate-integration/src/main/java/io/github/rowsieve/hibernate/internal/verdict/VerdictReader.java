package io.github.rowsieve.hibernate.internal.verdict;

import io.github.rowsieve.hibernate.internal.seam.ResultCheck;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.function.Function;
import org.hibernate.sql.results.spi.ResultsConsumer;

/** Refuses a result in whose {@link VerdictColumn} a row is forbidden. */
public final class VerdictReader<T, R> extends ResultCheck<T, R> {
  private final VerdictSelect select;
  private final int skipped;
  private final Function<FilterSlot, RuntimeException> refusal;

  /** The result is longer than {@link VerdictColumn#MAX_ROWS}, and nothing of it has been used. */
  @SuppressWarnings("serial")
  public static final class TooLong extends RuntimeException {
    TooLong() {
      super(null, null, false, false);
    }
  }

  public VerdictReader(
      VerdictSelect select,
      int skipped,
      Function<FilterSlot, RuntimeException> refusal,
      ResultsConsumer<T, R> consumer) {
    super(select.select().getSqlString(), consumer);
    this.select = select;
    this.skipped = skipped;
    this.refusal = refusal;
  }

  @Override
  protected void check(ResultSet rows) throws SQLException {
    int position = select.position(rows);
    for (int count = 1; rows.next(); count++) {
      int verdict = rows.getInt(position);
      if (verdict != 0) {
        throw refusal.apply(select.judged.get(verdict - 1));
      } else if (count > VerdictColumn.MAX_ROWS) {
        throw new TooLong();
      }
    }
    rewind(rows, skipped);
  }
}
