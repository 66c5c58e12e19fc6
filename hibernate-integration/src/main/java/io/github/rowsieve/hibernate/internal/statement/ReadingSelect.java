package io.github.rowsieve.hibernate.internal.statement;

import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;

/** A select whose rows are read in another way. */
final class ReadingSelect extends ForwardingSelect {
  private final JdbcValuesMappingProducer reader;

  ReadingSelect(JdbcSelect target, JdbcValuesMappingProducer reader) {
    super(target);
    this.reader = reader;
  }

  @Override
  public JdbcValuesMappingProducer getJdbcValuesMappingProducer() {
    return reader;
  }
}
