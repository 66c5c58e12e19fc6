package io.github.rowsieve.hibernate.internal.seam;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.proxy.Delegation;
import java.lang.invoke.MethodHandles;
import java.sql.Connection;
import java.util.Set;
import org.hibernate.sql.exec.internal.JdbcOperationQuerySelect;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.StatementAccess;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.jspecify.annotations.Nullable;

/** A select that behaves as another. Hibernate 7.2 casts each one to this superclass. */
public abstract class ForwardingSelect extends JdbcOperationQuerySelect {
  private static final Delegation<ForwardingSelect> COMPLETE =
      new Delegation<>(MethodHandles.lookup(), ForwardingSelect.class, JdbcSelect.class);

  final JdbcSelect target;
  private final JdbcValuesMappingProducer readers;
  private final Set<String> tables;
  private final boolean pagesItself;
  private final @Nullable Object attachment;

  ForwardingSelect(
      JdbcSelect target,
      JdbcValuesMappingProducer readers,
      Set<String> tables,
      boolean pagesItself,
      @Nullable Object attachment) {
    super(target.getSqlString(), target.getParameterBinders(), readers, tables);
    this.target = target;
    this.readers = readers;
    this.tables = tables;
    this.pagesItself = pagesItself;
    this.attachment = attachment;
  }

  /** One with other readers, whose cached results a write to any of the tables invalidates. */
  public static JdbcSelect reading(
      JdbcSelect select, JdbcValuesMappingProducer readers, Set<String> tables) {
    return COMPLETE.create(select, readers, tables, false, null);
  }

  /** One with other readers, whose paging Hibernate leaves alone. */
  public static JdbcSelect paged(JdbcSelect select, JdbcValuesMappingProducer readers) {
    return COMPLETE.create(select, readers, select.getAffectedTableNames(), true, null);
  }

  /** One that carries an object through Hibernate's caches to the executor, and refuses to run. */
  public static JdbcSelect carrying(JdbcSelect select, Object attachment) {
    return COMPLETE.create(
        select,
        select.getJdbcValuesMappingProducer(),
        select.getAffectedTableNames(),
        false,
        attachment);
  }

  public static @Nullable Object carriedBy(JdbcSelect select) {
    return select instanceof ForwardingSelect own ? own.attachment : null;
  }

  @Override
  public JdbcValuesMappingProducer getJdbcValuesMappingProducer() {
    return readers;
  }

  @Override
  public Set<String> getAffectedTableNames() {
    return tables;
  }

  @Override
  public boolean usesLimitParameters() {
    return pagesItself || target.usesLimitParameters();
  }

  @Override
  public void performPreActions(
      StatementAccess statements, Connection connection, ExecutionContext context) {
    if (attachment != null) {
      throw new AccessViolationException(
          "Access denied: a statement was about to run past RowSieve's executor.");
    }
    target.performPreActions(statements, connection, context);
  }
}
