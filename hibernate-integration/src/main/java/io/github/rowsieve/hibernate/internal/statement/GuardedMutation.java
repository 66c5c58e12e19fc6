package io.github.rowsieve.hibernate.internal.statement;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;

/** A translated bulk statement with its tree. */
record GuardedMutation(
    MutationStatement tree, JdbcOperationQueryMutation plain, QueryOptions options)
    implements JdbcOperationQueryMutation {
  @Override
  public String getSqlString() {
    return plain.getSqlString();
  }

  @Override
  public Set<String> getAffectedTableNames() {
    return plain.getAffectedTableNames();
  }

  @Override
  public List<JdbcParameterBinder> getParameterBinders() {
    return plain.getParameterBinders();
  }

  @Override
  public boolean dependsOnParameterBindings() {
    return plain.dependsOnParameterBindings();
  }

  @Override
  public boolean isCompatibleWith(JdbcParameterBindings bindings, QueryOptions queryOptions) {
    return plain.isCompatibleWith(bindings, queryOptions);
  }

  @Override
  @SuppressWarnings("removal")
  public Map<JdbcParameter, JdbcParameterBinding> getAppliedParameters() {
    return plain.getAppliedParameters();
  }
}
