package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.sqm.SemanticQueryWalker;
import org.hibernate.query.sqm.sql.SqmToSqlAstConverter;
import org.hibernate.query.sqm.tree.SqmCopyContext;
import org.hibernate.query.sqm.tree.from.SqmRoot;
import org.hibernate.query.sqm.tree.predicate.SqmBooleanExpressionPredicate;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.predicate.InListPredicate;
import org.hibernate.sql.exec.internal.AbstractJdbcParameter;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;

/** {@code id in (...)} for a statement that has its parameters already. It binds its own values. */
@SuppressWarnings("serial")
final class IdRestriction extends SqmBooleanExpressionPredicate {
  private final SqmRoot<?> target;
  private final EntityPersister entity;
  private final List<Object> ids;
  private final SharedSessionContractImplementor session;

  IdRestriction(
      SqmRoot<?> target,
      EntityPersister entity,
      List<Object> ids,
      SharedSessionContractImplementor session) {
    super(target.nodeBuilder().literal(true), target.nodeBuilder());
    this.target = target;
    this.entity = entity;
    this.ids = ids;
    this.session = session;
  }

  @Override
  public IdRestriction copy(SqmCopyContext context) {
    return new IdRestriction(target.copy(context), entity, ids, session);
  }

  @Override
  @SuppressWarnings("unchecked") // The converter's results are plain objects.
  public <T> T accept(SemanticQueryWalker<T> walker) {
    if (!(walker instanceof SqmToSqlAstConverter converter)) {
      return super.accept(walker);
    }
    EntityIdentifierMapping id = entity.getIdentifierMapping();
    InListPredicate in =
        new InListPredicate(
            SqlTrees.tuple(
                SqlTrees.columns(
                    converter.getFromClauseAccess().getTableGroup(target.getNavigablePath()), id),
                id));
    for (Object value : ids) {
      List<Expression> parts = new ArrayList<>();
      id.forEachJdbcValue(
          value, (index, jdbcValue, mapping) -> parts.add(new Bound(mapping, jdbcValue)), session);
      in.addExpression(SqlTrees.tuple(parts, id));
    }
    return (T) in;
  }

  private static final class Bound extends AbstractJdbcParameter {
    private final Object value;

    Bound(JdbcMapping mapping, Object value) {
      super(mapping);
      this.value = value;
    }

    @Override
    public void bindParameterValue(
        PreparedStatement statement,
        int position,
        JdbcParameterBindings bindings,
        ExecutionContext context)
        throws SQLException {
      bindParameterValue(getJdbcMapping(), statement, value, position, context);
    }
  }
}
