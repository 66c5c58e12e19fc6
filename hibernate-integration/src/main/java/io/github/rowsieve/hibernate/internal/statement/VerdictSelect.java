package io.github.rowsieve.hibernate.internal.statement;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;

/**
 * A query with a {@link VerdictColumn}. Hibernate reads it as the plain query, and leaves its
 * paging alone.
 */
final class VerdictSelect extends ForwardingSelect {
  private final JdbcSelect plain;

  /** The slots that the column counts, from 1. */
  final List<Slot> judged;

  /** The column's place in a result set, once one has been seen. */
  private volatile int position;

  VerdictSelect(JdbcSelect target, JdbcSelect plain, List<Slot> judged) {
    super(target);
    this.plain = plain;
    this.judged = judged;
  }

  int position(ResultSet rows) throws SQLException {
    if (position == 0) {
      position = rows.getMetaData().getColumnCount();
    }
    return position;
  }

  @Override
  public JdbcValuesMappingProducer getJdbcValuesMappingProducer() {
    return plain.getJdbcValuesMappingProducer();
  }

  @Override
  public boolean usesLimitParameters() {
    return true;
  }
}
