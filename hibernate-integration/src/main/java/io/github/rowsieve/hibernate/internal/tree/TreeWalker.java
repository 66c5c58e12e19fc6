package io.github.rowsieve.hibernate.internal.tree;

import io.github.rowsieve.hibernate.internal.seam.TreeCopy;
import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.SqlAstNode;
import org.hibernate.sql.ast.tree.delete.DeleteStatement;
import org.hibernate.sql.ast.tree.expression.AggregateFunctionExpression;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.OrderedSetAggregateFunctionExpression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.expression.SqlSelectionExpression;
import org.hibernate.sql.ast.tree.expression.WindowFunctionExpression;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.FunctionTableReference;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.update.UpdateStatement;

/** Hibernate's walker, kept to the parts of a tree that are rendered. */
public class TreeWalker extends TreeNodes.Walker {
  private static final String CLAUSES = Expression.class.getPackageName() + ".";

  @Override
  public void visitFromClause(FromClause from) {
    FromItem.flatten(from).forEach(this::visitJoined);
  }

  void visitJoined(FromItem joined) {
    joined.group().getPrimaryTableReference().accept(this);
    if (joined.on() != null) {
      joined.on().accept(this);
    }
  }

  /** A table group in an expression stands for its columns; FROM is walked elsewhere. */
  @Override
  public void visitTableGroup(TableGroup group) {}

  @Override
  public void visitSqlSelectionExpression(SqlSelectionExpression expression) {
    expression.getSelection().getExpression().accept(this);
  }

  @Override
  public void visitSelfRenderingExpression(SelfRenderingExpression expression) {
    if (!(expression instanceof FunctionExpression function)) {
      super.visitSelfRenderingExpression(expression);
      return;
    }
    function.getArguments().forEach(this::visitArgument);
    Predicate filter =
        function instanceof AggregateFunctionExpression aggregate
            ? aggregate.getFilter()
            : function instanceof WindowFunctionExpression window ? window.getFilter() : null;
    if (filter != null) {
      filter.accept(this);
    }
    if (function instanceof OrderedSetAggregateFunctionExpression ordered) {
      ordered.getWithinGroup().forEach(order -> order.accept(this));
    }
  }

  @Override
  public void visitFunctionTableReference(FunctionTableReference table) {
    table.getFunctionExpression().getArguments().forEach(this::visitArgument);
  }

  /** The clauses of JSON and XML functions take no walker, though they may hold a subquery. */
  private void visitArgument(SqlAstNode argument) {
    String name = argument.getClass().getName();
    if (name.startsWith(CLAUSES + "Json") || name.startsWith(CLAUSES + "Xml")) {
      TreeCopy.partsOf(argument).forEach(this::visitArgument);
    } else {
      argument.accept(this);
    }
  }

  @Override
  public void visitDeleteStatement(DeleteStatement statement) {
    visitMutation(statement);
  }

  @Override
  public void visitUpdateStatement(UpdateStatement statement) {
    visitMutation(statement);
  }

  @Override
  public void visitInsertStatement(InsertSelectStatement statement) {
    visitMutation(statement);
  }

  /** On PostgreSQL, a bulk statement on several tables is a select with writing CTEs. */
  void visitMutation(MutationStatement statement) {}
}
