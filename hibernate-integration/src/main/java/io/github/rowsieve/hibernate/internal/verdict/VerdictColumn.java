package io.github.rowsieve.hibernate.internal.verdict;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.QueryShape;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.LockMode;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMappingContainer;
import org.hibernate.query.SortDirection;
import org.hibernate.query.common.FetchClauseType;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.spi.SqlAppender;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.expression.SqlSelectionExpression;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.ast.tree.select.SortSpecification;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.jspecify.annotations.Nullable;

/**
 * Decides mode ALL within the query itself. The query runs unfiltered, with a last column that is 0
 * for an allowed row and otherwise counts to the slot that forbids it; {@link VerdictReader} reads
 * all of that column before Hibernate sees a row.
 *
 * <p>That is sound only if every forbidden row that could change the result shows in it. So rows
 * that a page skips are fetched too, conditions that a forbidden row could sway let it through, and
 * where it could move into a page it sorts first. Other queries are left to {@link
 * ForbiddenRowProbe}.
 */
public final class VerdictColumn {
  /**
   * So that a refused query cannot fill the memory. A longer result is probed and fetched again.
   */
  public static final int MAX_ROWS = 50_000;

  private static final Pattern WINDOW = Pattern.compile("(?i)\\bover\\s*\\(");

  private final SessionFactoryImplementor factory;
  private final SelectBlock block;
  private final QueryShape outline;
  private final Map<FilterSlot, FilterUse> judged;

  /** The aliases that would be null if forbidden rows did not exist. */
  private final Set<String> uncertain = new HashSet<>();

  private final List<FilterSlot> optional = new ArrayList<>();

  public VerdictColumn(
      SessionFactoryImplementor factory, SelectBlock block, Map<FilterSlot, FilterUse> judged) {
    this.factory = factory;
    this.block = block;
    this.outline = QueryShape.of(block.query);
    this.judged = judged;
    for (FilterSlot slot : judged.keySet()) {
      FromItem extender = ForbiddenRowProbe.nullExtender(block, slot.joined());
      if (extender != null) {
        optional.add(slot);
        uncertain.addAll(ForbiddenRowProbe.missedBy(block, extender));
      }
    }
    for (FromItem joined : block.from) {
      if (ReferencedAliases.of(joined.on()).readsAny(uncertain)) {
        uncertain.addAll(joined.aliases());
      }
    }
  }

  /** Whether a statement's shape allows it, whichever slots are judged. */
  public static boolean suits(
      List<SelectBlock> blocks, SelectStatement statement, JdbcSelect plain, QueryOptions options) {
    if (blocks.size() != 1
        || blocks.get(0).query != statement.getQueryPart()
        || !statement.getCteStatements().isEmpty()) {
      return false;
    }
    QuerySpec query = blocks.get(0).query;
    Expression offset = query.getOffsetClauseExpression();
    boolean pagedByOptions = options.getLimit() != null && !options.getLimit().isEmpty();
    return QueryShape.of(query).isHarmless()
        && !WINDOW.matcher(plain.getSqlString()).find()
        && !options.getLockOptions().getLockMode().greaterThan(LockMode.READ)
        && blocks.get(0).from.stream()
            .noneMatch(joined -> joined.preservesOwnRows() || joined.group().isLateral())
        && (offset == null || TreeNodes.isPageParameter(offset))
        && query.getFetchClauseType() == FetchClauseType.ROWS_ONLY
        && (!pagedByOptions
            || (plain.usesLimitParameters() && !hasOwnLimit(query))
            || offset != null);
  }

  /** Whether the application's first and maximum results are applied in the statement's SQL. */
  public static boolean isPaged(QuerySpec query, JdbcSelect plain) {
    return plain.usesLimitParameters()
        || TreeNodes.isPageParameter(query.getFetchClauseExpression());
  }

  private static boolean hasOwnLimit(QuerySpec query) {
    return query.getFetchClauseExpression() != null
        && !TreeNodes.isPageParameter(query.getFetchClauseExpression());
  }

  /**
   * False if a join could drop a row for what a forbidden one holds, or hangs on a filtered one.
   */
  public boolean isSound(Set<FilterSlot> filtered) {
    return block.from.stream()
            .noneMatch(
                joined ->
                    joined.type() != SqlAstJoinType.LEFT
                        && ForbiddenRowProbe.nullExtender(block, joined) == null
                        && ReferencedAliases.of(joined.on()).readsAny(uncertain))
        && judged.keySet().stream()
            .noneMatch(
                slot ->
                    filtered.stream()
                        .anyMatch(other -> slot.joined().descendsFrom(other.joined())));
  }

  /** Takes the number of rows to fetch, if the application pages the query. */
  public void addTo(TreeEdit edit, @Nullable Expression pageEnd) {
    QuerySpec query = block.query;
    boolean grouped = !query.getGroupByClauseExpressions().isEmpty();
    boolean mayMoveIntoPage =
        grouped
            || (query.hasSortSpecifications()
                && query.getSortSpecifications().stream()
                    .anyMatch(order -> ReferencedAliases.of(order).readsAny(uncertain)));
    SqlSelection column =
        TreeNodes.selection(query.getSelectClause().getSqlSelections().size(), verdict());
    edit.addSelections(query, List.of(column));
    letForbiddenThrough(edit);
    List<Predicate> having = SqlTrees.conjuncts(query.getHavingClauseRestrictions());
    if (!having.isEmpty()) {
      edit.setHaving(
          query, SqlTrees.or(List.of(SqlTrees.and(having), SqlTrees.between("", verdict(), ">0"))));
    }
    if (mayMoveIntoPage && (pageEnd != null || hasOwnLimit(query))) {
      edit.sortFirstBy(
          query,
          new SortSpecification(new SqlSelectionExpression(column), SortDirection.DESCENDING));
    }
    if (pageEnd != null) {
      edit.setLimit(query, pageEnd);
    } else if (!hasOwnLimit(query) && (grouped || !outline.aggregates())) {
      edit.setLimit(query, SqlTrees.number(factory, MAX_ROWS + 1));
    }
  }

  private void letForbiddenThrough(TreeEdit edit) {
    List<Predicate> certain =
        new ArrayList<>(SqlTrees.conjuncts(block.query.getWhereClauseRestrictions()));
    List<Predicate> swayed =
        certain.stream()
            .filter(condition -> ReferencedAliases.of(condition).readsAny(uncertain))
            .toList();
    if (!swayed.isEmpty()) {
      certain.removeAll(swayed);
      certain.add(
          SqlTrees.or(
              Stream.concat(Stream.of(SqlTrees.and(swayed)), optional.stream().map(this::forbidden))
                  .toList()));
      edit.setWhere(block.query, SqlTrees.and(certain));
    }
  }

  private Predicate forbidden(FilterSlot slot) {
    return slot.forbidden(requireNonNull(judged.get(slot)));
  }

  private Expression verdict() {
    List<Predicate> tests = judged.keySet().stream().map(this::forbidden).toList();
    return new SelfRenderingExpression() {
      @Override
      public void renderToSql(
          SqlAppender sql, SqlAstTranslator<?> translator, SessionFactoryImplementor unused) {
        sql.appendSql(outline.aggregates() ? "max(case" : "(case");
        for (int i = 0; i < tests.size(); i++) {
          sql.appendSql(" when ");
          tests.get(i).accept(translator);
          sql.appendSql(" then " + (i + 1));
        }
        sql.appendSql(" else 0 end)");
      }

      @Override
      public JdbcMappingContainer getExpressionType() {
        return SqlTrees.one(factory).getJdbcMapping();
      }
    };
  }
}
