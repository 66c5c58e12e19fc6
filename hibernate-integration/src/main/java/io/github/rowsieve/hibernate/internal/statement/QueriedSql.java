package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeWalker;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.hibernate.dialect.Dialect;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.select.SelectClause;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;

/**
 * Finds the formulas and subselects that a statement's own clauses use, unlike those that only come
 * along with its objects.
 */
public final class QueriedSql extends TreeWalker {
  private final List<String> pieces = new ArrayList<>();
  private final Set<SelectClause> ofResults = Collections.newSetFromMap(new IdentityHashMap<>());
  private final BitSet ofObjects = new BitSet();

  private final QueryStatement query;

  private QueriedSql(QueryStatement query) {
    this.query = query;
  }

  public static List<SqlText> in(
      QueryStatement query, List<EntityResultGraphNode> objects, Dialect dialect) {
    QueriedSql finder = new QueriedSql(query);
    query.getQueryPart().visitQuerySpecs(spec -> finder.ofResults.add(spec.getSelectClause()));
    BitSet ofValues = new BitSet();
    objects.forEach(object -> object.collectValueIndexesToCache(finder.ofObjects));
    query.getDomainResultDescriptors().stream()
        .filter(BasicResult.class::isInstance)
        .forEach(value -> value.collectValueIndexesToCache(ofValues));
    finder.ofObjects.andNot(ofValues);
    query.accept(finder);
    return finder.pieces.stream().map(sql -> new SqlText(sql, dialect)).toList();
  }

  @Override
  public void visitSelectClause(SelectClause select) {
    select.getSqlSelections().stream()
        .filter(
            selection ->
                !ofResults.contains(select)
                    || selection.getValuesArrayPosition() < 0
                    || !ofObjects.get(selection.getValuesArrayPosition()))
        .forEach(selection -> selection.getExpression().accept(this));
  }

  @Override
  public void visitFromClause(FromClause from) {
    for (FromItem joined : FromItem.flatten(from)) {
      if (joined.join() == null
          || !joined.group().isFetched()
          || (joined.type() == SqlAstJoinType.INNER
              && query.isWritten(joined.group().getNavigablePath()))) {
        joined.tables().forEach(table -> table.accept(this));
        SqlTrees.conjuncts(joined.on()).forEach(condition -> condition.accept(this));
      }
    }
  }

  @Override
  public void visitNamedTableReference(NamedTableReference table) {
    pieces.add(table.getTableExpression());
  }

  @Override
  public void visitColumnReference(ColumnReference column) {
    pieces.add(column.getExpressionText());
  }
}
