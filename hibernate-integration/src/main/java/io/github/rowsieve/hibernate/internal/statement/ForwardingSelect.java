package io.github.rowsieve.hibernate.internal.statement;

import java.sql.Connection;
import java.util.List;
import java.util.Set;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.exec.internal.lock.LoadedValuesCollectorFactory;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcLockStrategy;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.LoadedValuesCollector;
import org.hibernate.sql.exec.spi.StatementAccess;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.jspecify.annotations.Nullable;

/** A select that behaves as another. */
abstract class ForwardingSelect implements JdbcSelect {
  final JdbcSelect target;

  ForwardingSelect(JdbcSelect target) {
    this.target = target;
  }

  @Override
  public String getSqlString() {
    return target.getSqlString();
  }

  @Override
  public Set<String> getAffectedTableNames() {
    return target.getAffectedTableNames();
  }

  @Override
  public List<JdbcParameterBinder> getParameterBinders() {
    return target.getParameterBinders();
  }

  @Override
  public boolean dependsOnParameterBindings() {
    return target.dependsOnParameterBindings();
  }

  @Override
  public boolean isCompatibleWith(JdbcParameterBindings bindings, QueryOptions options) {
    return target.isCompatibleWith(bindings, options);
  }

  @Override
  public JdbcValuesMappingProducer getJdbcValuesMappingProducer() {
    return target.getJdbcValuesMappingProducer();
  }

  @Override
  public JdbcLockStrategy getLockStrategy() {
    return target.getLockStrategy();
  }

  @Override
  public boolean usesLimitParameters() {
    return target.usesLimitParameters();
  }

  @Override
  public JdbcParameter getLimitParameter() {
    return target.getLimitParameter();
  }

  @Override
  public int getRowsToSkip() {
    return target.getRowsToSkip();
  }

  @Override
  public int getMaxRows() {
    return target.getMaxRows();
  }

  @Override
  public @Nullable LoadedValuesCollectorFactory getLoadedValuesCollectorFactory() {
    return target.getLoadedValuesCollectorFactory();
  }

  @Override
  public void performPreActions(
      StatementAccess statements, Connection connection, ExecutionContext context) {
    target.performPreActions(statements, connection, context);
  }

  @Override
  public void performPostActions(
      boolean succeeded,
      StatementAccess statements,
      Connection connection,
      ExecutionContext context,
      LoadedValuesCollector collector) {
    target.performPostActions(succeeded, statements, connection, context, collector);
  }
}
