package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.load.ResultGraph;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;

/** A select with the guard's readers, which counts the rules' tables among its own. */
final class ReadingSelect extends ForwardingSelect {
  private final JdbcValuesMappingProducer reader;
  private final Set<String> tables = new HashSet<>();

  ReadingSelect(JdbcSelect target, ResultGraph results, Set<String> ruleTables) {
    super(target);
    this.reader = results.guarding(target.getJdbcValuesMappingProducer());
    tables.addAll(target.getAffectedTableNames());
    tables.addAll(ruleTables);
  }

  @Override
  public JdbcValuesMappingProducer getJdbcValuesMappingProducer() {
    return reader;
  }

  /** A write to any of these invalidates the query cache's entries. */
  @Override
  public Set<String> getAffectedTableNames() {
    return tables;
  }
}
