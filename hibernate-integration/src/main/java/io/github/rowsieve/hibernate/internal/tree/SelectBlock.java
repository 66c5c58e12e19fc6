package io.github.rowsieve.hibernate.internal.tree;

import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.AbstractUpdateOrDeleteStatement;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.cte.CteContainer;
import org.hibernate.sql.ast.tree.cte.CteStatement;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.StandardTableGroup;
import org.hibernate.sql.ast.tree.insert.ConflictClause;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.ast.tree.update.UpdateStatement;
import org.jspecify.annotations.Nullable;

/** One SELECT of a statement, and where it stands in the one around it. Compares by identity. */
public final class SelectBlock {
  public final QuerySpec query;
  public final List<FromItem> from;
  public final @Nullable SelectBlock outer;

  /** The table of the outer block in whose definition or ON this block stands, if any. */
  public final @Nullable FromItem place;

  /** The CTEs in sight. */
  public final List<CteStatement> ctes;

  /**
   * Whether it stands for the FROM and WHERE of an update or delete, whose first table is the
   * target.
   */
  public final boolean isTarget;

  private SelectBlock(
      QuerySpec query,
      @Nullable SelectBlock outer,
      @Nullable FromItem place,
      List<CteStatement> ctes,
      boolean isTarget) {
    this.isTarget = isTarget;
    this.query = query;
    this.from = FromItem.flatten(query.getFromClause());
    this.outer = outer;
    this.place = place;
    this.ctes = ctes;
  }

  /** Whether this block reads a row of an outer one, or might. */
  public boolean isCorrelated() {
    if (outer == null
        || (place != null
            && !place.group().isLateral()
            && ReferencedAliases.of(place.group().getPrimaryTableReference()).contains(query))) {
      return false;
    }
    ReferencedAliases mentions = ReferencedAliases.of(query);
    for (SelectBlock around = outer; around != null; around = around.outer) {
      if (around.from.stream().anyMatch(joined -> mentions.readsAny(joined.aliases()))) {
        return true;
      }
    }
    return false;
  }

  /** Finds the blocks of a statement, and what else in it needs a decision. */
  public static final class Finder extends TreeWalker {
    public final List<SelectBlock> blocks = new ArrayList<>();
    public final List<MutationStatement> mutations = new ArrayList<>();
    public final Set<String> cteNames = new HashSet<>();
    public final Set<String> fragments = new HashSet<>();

    /** Other SQL that the application has written: formulas, filters and the names of functions. */
    public final Set<String> givenSql = new HashSet<>();

    public boolean hasRawSql;

    private List<CteStatement> ctes = List.of();
    private @Nullable SelectBlock current;
    private @Nullable FromItem place;

    @Override
    public void visitSelectStatement(SelectStatement statement) {
      withCtes(statement, () -> statement.getQueryPart().accept(this));
    }

    private void withCtes(CteContainer container, Runnable body) {
      List<CteStatement> before = ctes;
      cteNames.addAll(container.getCteStatements().keySet());
      ctes = Stream.concat(before.stream(), withoutWrites(container).stream()).toList();
      container.getCteStatements().values().forEach(cte -> cte.getCteDefinition().accept(this));
      body.run();
      ctes = before;
    }

    /** A probe must not repeat a write, and so cannot have what reads the result of one. */
    private static List<CteStatement> withoutWrites(CteContainer container) {
      List<CteStatement> kept = new ArrayList<>();
      Set<String> left = new HashSet<>();
      for (CteStatement cte : container.getCteStatements().values()) {
        if (cte.getCteDefinition().isSelection() && (left.isEmpty() || !readsAny(cte, left))) {
          kept.add(cte);
        } else {
          left.add(cte.getCteTable().getTableExpression());
        }
      }
      return kept;
    }

    private static boolean readsAny(CteStatement cte, Set<String> tables) {
      Finder inner = new Finder();
      cte.getCteDefinition().accept(inner);
      return inner.blocks.stream()
          .flatMap(block -> block.from.stream())
          .flatMap(joined -> joined.tables().stream())
          .anyMatch(
              table ->
                  table instanceof NamedTableReference named
                      && tables.contains(named.getTableExpression()));
    }

    @Override
    public void visitQuerySpec(QuerySpec query) {
      if (blocks.stream().noneMatch(block -> block.query == query)) {
        enter(query, false, () -> super.visitQuerySpec(query));
      }
    }

    private void enter(QuerySpec query, boolean isTarget, Runnable clauses) {
      SelectBlock outer = current;
      FromItem outerPlace = place;
      SelectBlock block = new SelectBlock(query, outer, outerPlace, ctes, isTarget);
      blocks.add(block);
      current = block;
      for (FromItem joined : block.from) {
        place = joined;
        visitJoined(joined);
      }
      place = null;
      clauses.run();
      current = outer;
      place = outerPlace;
    }

    @Override
    protected void visitFragment(String sql) {
      fragments.add(sql);
    }

    /** {@link #visitQuerySpec} has walked it, table by table. */
    @Override
    public void visitFromClause(FromClause from) {}

    @Override
    public void visitSelfRenderingExpression(SelfRenderingExpression expression) {
      hasRawSql |=
          expression instanceof FunctionExpression function
              && function.getFunctionName().equalsIgnoreCase("sql");
      if (expression instanceof FunctionExpression function) {
        givenSql.add(TreeNodes.startOf(function));
      }
      super.visitSelfRenderingExpression(expression);
    }

    @Override
    public void visitColumnReference(ColumnReference column) {
      if (column.isColumnExpressionFormula()) {
        givenSql.add(column.getColumnExpression());
      } else if (column.getReadExpression() != null) {
        givenSql.add(column.getReadExpression());
      }
    }

    @Override
    public void visitFilterPredicate(FilterPredicate filters) {
      filters.getFragments().forEach(filter -> givenSql.add(filter.getSqlFragment()));
    }

    @Override
    void visitMutation(MutationStatement statement) {
      mutations.add(statement);
      withCtes(
          (CteContainer) statement,
          () -> {
            if (statement instanceof AbstractUpdateOrDeleteStatement change) {
              visitChange(change);
            } else if (statement instanceof InsertSelectStatement insert) {
              visitSources(insert);
            }
          });
    }

    private void visitChange(AbstractUpdateOrDeleteStatement change) {
      QuerySpec query = new QuerySpec(false);
      change.getFromClause().visitRoots(query.getFromClause()::addRoot);
      if (change.getFromClause().getRoots().isEmpty()) {
        // One step of a statement on several tables. Its subqueries may still read its target.
        NamedTableReference target = change.getTargetTable();
        query
            .getFromClause()
            .addRoot(
                new StandardTableGroup(
                    true,
                    new NavigablePath(target.getTableExpression()),
                    null,
                    null,
                    target,
                    null,
                    null));
      }
      query.applyPredicate(change.getRestriction());
      enter(
          query,
          true,
          () -> {
            super.visitQuerySpec(query);
            if (change instanceof UpdateStatement update) {
              update.getAssignments().forEach(this::visitAssignment);
            }
          });
    }

    private void visitSources(InsertSelectStatement insert) {
      if (insert.getSourceSelectStatement() != null) {
        insert.getSourceSelectStatement().accept(this);
      } else {
        insert
            .getValuesList()
            .forEach(row -> row.getExpressions().forEach(value -> value.accept(this)));
      }
      ConflictClause conflict = insert.getConflictClause();
      if (conflict != null) {
        conflict.getAssignments().forEach(this::visitAssignment);
        SqlTrees.conjuncts(conflict.getPredicate()).forEach(condition -> condition.accept(this));
      }
    }
  }
}
