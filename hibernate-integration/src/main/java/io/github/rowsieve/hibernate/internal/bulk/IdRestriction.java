package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.execution.JudgedRows;
import io.github.rowsieve.hibernate.internal.rows.BoundKeys;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import java.util.List;
import java.util.Objects;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.query.sqm.NodeBuilder;
import org.hibernate.query.sqm.SemanticQueryWalker;
import org.hibernate.query.sqm.sql.SqmToSqlAstConverter;
import org.hibernate.query.sqm.tree.SqmCopyContext;
import org.hibernate.query.sqm.tree.from.SqmRoot;
import org.hibernate.query.sqm.tree.predicate.SqmBooleanExpressionPredicate;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.TableGroup;

/**
 * {@code id in (...)} for a statement that has its parameters already. It takes any number of ids,
 * since a statement that ran in parts would see its own changes.
 */
@SuppressWarnings("serial")
final class IdRestriction extends SqmBooleanExpressionPredicate {

  private final SqmRoot<?> target;
  private final JudgedRows rows;
  private final SharedSessionContractImplementor session;

  IdRestriction(SqmRoot<?> target, JudgedRows rows, SharedSessionContractImplementor session) {
    this(target, rows, session, target.nodeBuilder());
  }

  private IdRestriction(
      SqmRoot<?> target,
      JudgedRows rows,
      SharedSessionContractImplementor session,
      NodeBuilder builder) {
    super(builder.literal(true), builder);
    this.target = target;
    this.rows = rows;
    this.session = session;
  }

  @Override
  public IdRestriction copy(SqmCopyContext context) {
    return new IdRestriction(target.copy(context), rows, session);
  }

  @Override
  @SuppressWarnings("unchecked") // The converter's results are plain objects.
  public <T> T accept(SemanticQueryWalker<T> walker) {
    if (!(walker instanceof SqmToSqlAstConverter converter)) {
      return super.accept(walker);
    }
    EntityIdentifierMapping id = rows.entity().getIdentifierMapping();
    TableGroup group = converter.getFromClauseAccess().getTableGroup(target.getNavigablePath());
    List<ColumnReference> columns = SqlTrees.columns(group, id);
    rows.translatedAs(group, Objects.requireNonNullElse(columns.get(0).getQualifier(), ""));
    return (T) new BoundKeys(id, columns, session).contain(rows.ids());
  }
}
