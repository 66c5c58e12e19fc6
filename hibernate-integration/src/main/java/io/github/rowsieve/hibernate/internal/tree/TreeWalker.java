package io.github.rowsieve.hibernate.internal.tree;

import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.delete.DeleteStatement;
import org.hibernate.sql.ast.tree.expression.SqlSelectionExpression;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.ast.tree.update.UpdateStatement;

/** Hibernate's walker, kept to the parts of a tree that are rendered. */
public class TreeWalker extends TreeNodes.Walker {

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
