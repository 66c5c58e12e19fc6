package io.github.rowsieve.hibernate.internal.statement;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.cte.CteStatement;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.jspecify.annotations.Nullable;

/** One SELECT of a statement, and where it stands in the one around it. Compares by identity. */
final class Block {
  final QuerySpec query;
  final List<Joined> from;
  final @Nullable Block outer;

  /** The table of the outer block in whose definition or ON this block stands, if any. */
  final @Nullable Joined place;

  /** The CTEs in sight. */
  final List<CteStatement> ctes;

  private Block(
      QuerySpec query, @Nullable Block outer, @Nullable Joined place, List<CteStatement> ctes) {
    this.query = query;
    this.from = Joined.flatten(query.getFromClause());
    this.outer = outer;
    this.place = place;
    this.ctes = ctes;
  }

  /** Whether this block reads a row of an outer one, or might. */
  boolean isCorrelated() {
    if (outer == null
        || (place != null
            && !place.group().isLateral()
            && Mentions.of(place.group().getPrimaryTableReference()).contains(query))) {
      return false;
    }
    Mentions mentions = Mentions.of(query);
    for (Block around = outer; around != null; around = around.outer) {
      if (around.from.stream().anyMatch(joined -> mentions.readsAny(joined.aliases()))) {
        return true;
      }
    }
    return false;
  }

  /** Finds the blocks of a statement, and what else in it needs a decision. */
  static final class Finder extends TreeWalker {
    final List<Block> blocks = new ArrayList<>();
    final List<MutationStatement> mutations = new ArrayList<>();
    boolean hasRawSql;

    private List<CteStatement> ctes = List.of();
    private @Nullable Block current;
    private @Nullable Joined place;

    @Override
    public void visitSelectStatement(SelectStatement statement) {
      List<CteStatement> before = ctes;
      ctes =
          Stream.concat(before.stream(), statement.getCteStatements().values().stream()).toList();
      super.visitSelectStatement(statement);
      ctes = before;
    }

    @Override
    public void visitQuerySpec(QuerySpec query) {
      if (blocks.stream().anyMatch(block -> block.query == query)) {
        return;
      }
      Block outer = current;
      Joined outerPlace = place;
      Block block = new Block(query, outer, outerPlace, ctes);
      blocks.add(block);
      current = block;
      for (Joined joined : block.from) {
        place = joined;
        visitJoined(joined);
      }
      place = null;
      super.visitQuerySpec(query);
      current = outer;
      place = outerPlace;
    }

    /** {@link #visitQuerySpec} has walked it, table by table. */
    @Override
    public void visitFromClause(FromClause from) {}

    @Override
    public void visitSelfRenderingExpression(SelfRenderingExpression expression) {
      hasRawSql |=
          expression instanceof FunctionExpression function
              && function.getFunctionName().equalsIgnoreCase("sql");
      super.visitSelfRenderingExpression(expression);
    }

    @Override
    void visitMutation(MutationStatement statement) {
      mutations.add(statement);
    }
  }
}
