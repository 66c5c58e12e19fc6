package io.github.rowsieve.hibernate.internal.tree;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import org.hibernate.query.sqm.BinaryArithmeticOperator;
import org.hibernate.query.sqm.ComparisonOperator;
import org.hibernate.sql.ast.tree.expression.BinaryArithmeticExpression;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.Literal;
import org.hibernate.sql.ast.tree.expression.Over;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.expression.Summarization;
import org.hibernate.sql.ast.tree.predicate.ComparisonPredicate;
import org.hibernate.sql.ast.tree.predicate.GroupedPredicate;
import org.hibernate.sql.ast.tree.predicate.InArrayPredicate;
import org.hibernate.sql.ast.tree.predicate.InListPredicate;
import org.hibernate.sql.ast.tree.predicate.Junction;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;

/** What one SELECT does with its rows, as far as the choice of SQL depends on it. */
public final class QueryShape extends TreeWalker {
  private static final Set<String> AGGREGATES = Set.of("count", "sum", "avg", "min", "max");
  private static final Set<String> HARMLESS =
      Set.of(
          "upper",
          "lower",
          "concat",
          "coalesce",
          "nullif",
          "length",
          "character_length",
          "trim",
          "abs",
          "least",
          "greatest",
          "extract",
          "year",
          "month",
          "day");

  private final QuerySpec query;
  private boolean aggregates;
  private boolean harmless = true;

  private QueryShape(QuerySpec query) {
    this.query = query;
  }

  public static QueryShape of(QuerySpec query) {
    QueryShape outline = new QueryShape(query);
    outline.aggregates = !query.getGroupByClauseExpressions().isEmpty();
    query.getSelectClause().accept(outline);
    query.visitSortSpecifications(order -> order.accept(outline));
    query.getGroupByClauseExpressions().forEach(group -> group.accept(outline));
    SqlTrees.conjuncts(query.getHavingClauseRestrictions())
        .forEach(having -> having.accept(outline));
    return outline;
  }

  public boolean aggregates() {
    return aggregates;
  }

  /**
   * Whether its results may be computed from forbidden rows too. A function that is not known here
   * could be an aggregate, write something, or fail on such a row.
   */
  public boolean isHarmless() {
    return harmless;
  }

  /** Whether a condition picks rows by a value, so that an index probably leaves few. */
  public boolean isNarrow() {
    return SqlTrees.conjuncts(query.getWhereClauseRestrictions()).stream()
        .anyMatch(QueryShape::picksByValue);
  }

  /** Whether a condition equates two columns. */
  public static boolean joinsTables(Predicate condition) {
    return condition instanceof GroupedPredicate group
        ? joinsTables(group.getSubPredicate())
        : condition instanceof ComparisonPredicate comparison
            && comparison.getLeftHandExpression().getColumnReference() != null
            && comparison.getRightHandExpression().getColumnReference() != null;
  }

  public static boolean picksByValue(Predicate condition) {
    if (condition instanceof GroupedPredicate group) {
      return picksByValue(group.getSubPredicate());
    } else if (condition instanceof Junction any) {
      return !any.isEmpty() && any.getPredicates().stream().allMatch(QueryShape::picksByValue);
    } else if (condition instanceof ComparisonPredicate comparison) {
      Expression left = comparison.getLeftHandExpression();
      Expression right = comparison.getRightHandExpression();

      return comparison.getOperator() == ComparisonOperator.EQUAL
          && !joinsTables(comparison)
          && !(left instanceof Literal && right instanceof Literal)
          && hasManyValues(left)
          && hasManyValues(right);
    }
    return condition instanceof InArrayPredicate
        || (condition instanceof InListPredicate in
            && !in.isNegated()
            && hasManyValues(in.getTestExpression()));
  }

  private static boolean hasManyValues(Expression expression) {
    ColumnReference column = expression.getColumnReference();
    if (column == null) {
      return true;
    }
    Class<?> type = column.getJdbcMapping().getMappedJavaType().getJavaTypeClass();
    return type != Boolean.class && !type.isEnum();
  }

  @Override
  public void visitSelfRenderingExpression(SelfRenderingExpression expression) {
    String name =
        expression instanceof FunctionExpression function
            ? function.getFunctionName().toLowerCase(Locale.ROOT)
            : "";
    aggregates |= AGGREGATES.contains(name);
    harmless &= AGGREGATES.contains(name) || HARMLESS.contains(name);
    super.visitSelfRenderingExpression(expression);
  }

  @Override
  public void visitBinaryArithmeticExpression(BinaryArithmeticExpression arithmetic) {
    harmless &=
        EnumSet.of(
                BinaryArithmeticOperator.ADD,
                BinaryArithmeticOperator.SUBTRACT,
                BinaryArithmeticOperator.MULTIPLY)
            .contains(arithmetic.getOperator());
    super.visitBinaryArithmeticExpression(arithmetic);
  }

  @Override
  public void visitOver(Over<?> window) {
    harmless = false;
  }

  @Override
  public void visitSummarization(Summarization rollup) {
    harmless = false;
  }

  /** What a subquery aggregates is its own affair. */
  @Override
  public void visitQuerySpec(QuerySpec inner) {}
}
