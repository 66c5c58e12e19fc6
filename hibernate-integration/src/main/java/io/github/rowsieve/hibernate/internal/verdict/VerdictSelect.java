package io.github.rowsieve.hibernate.internal.verdict;

import io.github.rowsieve.hibernate.internal.seam.ForwardingSelect;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.sql.exec.spi.JdbcSelect;

/** A query with a {@link VerdictColumn}. */
public final class VerdictSelect {
  private final JdbcSelect select;

  /** The slots that the column counts, from 1. */
  final List<FilterSlot> judged;

  /** The column's place in a result set, once one has been seen. */
  private volatile int position;

  /** Hibernate reads it as the plain query, and leaves its paging alone. */
  public VerdictSelect(JdbcSelect rendered, JdbcSelect plain, List<FilterSlot> judged) {
    this.select = ForwardingSelect.paged(rendered, plain.getJdbcValuesMappingProducer());
    this.judged = judged;
  }

  public JdbcSelect select() {
    return select;
  }

  int position(ResultSet rows) throws SQLException {
    if (position == 0) {
      position = rows.getMetaData().getColumnCount();
    }
    return position;
  }
}
