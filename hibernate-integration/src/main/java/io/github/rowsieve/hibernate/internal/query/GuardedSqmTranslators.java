package io.github.rowsieve.hibernate.internal.query;

import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.QueryTranslators;
import io.github.rowsieve.hibernate.internal.seam.TreeField;
import io.github.rowsieve.hibernate.internal.statement.AllowedMarker;
import io.github.rowsieve.hibernate.internal.statement.QueryStatement;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeWalker;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/** Lets Hibernate turn a query into a SQL tree, then notes what the guard must know about it. */
public final class GuardedSqmTranslators extends QueryTranslators {

  @Override
  protected SelectStatement translated(
      SelectStatement tree, SqmSelectStatement<?> sqm, SessionFactoryImplementor factory) {
    Guard guard = Guard.of(factory);
    if (!guard.isActive() && !AllowedMarker.isIn(sqm.getQueryPart())) {
      return tree;
    }
    QueryStatement statement = new QueryStatement(tree, sqm);
    statement.accept(
        new TreeWalker() {
          @Override
          public void visitQuerySpec(QuerySpec query) {
            if (statement.selectsAllowed()) {
              // Drops the mark, which is an empty condition. Nobody shares the tree yet.
              List<Predicate> conditions = SqlTrees.conjuncts(query.getWhereClauseRestrictions());
              TreeField.WHERE.set(query, conditions.isEmpty() ? null : SqlTrees.and(conditions));
            }
            if (FromItem.flatten(query.getFromClause()).stream()
                .anyMatch(joined -> joined.type() == SqlAstJoinType.FULL)) {
              statement.noteFullJoin();
            }
            // Hibernate drops a to-one join that nothing reads, though a forbidden row would not
            // match it.
            query
                .getFromClause()
                .visitTableGroups(
                    group -> {
                      if (!group.isInitialized()
                          && guard.guardsTargetOf(group.getModelPart())
                          && group.getNavigablePath().isAliased()) {
                        group.getPrimaryTableReference();
                      }
                    });
            super.visitQuerySpec(query);
          }
        });
    return statement;
  }
}
