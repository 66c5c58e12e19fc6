package io.github.rowsieve.hibernate.internal.estimate;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.QueryShape;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import jakarta.persistence.criteria.Nulls;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.query.SortDirection;
import org.hibernate.query.spi.Limit;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.ComparisonOperator;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.SqlSelectionExpression;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.predicate.BetweenPredicate;
import org.hibernate.sql.ast.tree.predicate.ComparisonPredicate;
import org.hibernate.sql.ast.tree.predicate.GroupedPredicate;
import org.hibernate.sql.ast.tree.predicate.InListPredicate;
import org.hibernate.sql.ast.tree.predicate.NullnessPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SortSpecification;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/**
 * How a query reads one table that each of its rows needs, as far as the form of a filter depends
 * on it.
 */
public final class TableReading {
  final FromItem item;
  final String table;

  /** Whether a condition picks rows by the id, or rows of a joined table by a value. */
  final boolean narrow;

  /** The columns by whose value a condition picks rows. */
  final Set<String> picked = new HashSet<>();

  /** The conditions that an index on a column would turn into a range. */
  final Map<String, List<Predicate>> ranges = new HashMap<>();

  /** The columns in all other conditions. */
  final Set<String> tested = new HashSet<>();

  /** Whether a subquery or a condition on another table may lead the database to the rows. */
  final boolean hasOtherWays;

  /** Whether another table is joined from which the database could start. */
  final boolean hasInnerJoins;

  final boolean aggregates;

  /** Whether it could stop once it has found the rows of a page. */
  final boolean stopsEarly;

  final boolean sorted;

  /**
   * The column that it sorts by first, if that is this table's and an index could give the order.
   */
  final @Nullable ColumnReference order;

  final boolean descending;
  private final QuerySpec query;
  private final List<String> id;
  private final boolean seeksExtreme;

  private TableReading(
      SelectBlock block, FromItem item, String table, boolean limited, boolean seeksExtremes) {
    this.item = item;
    this.table = table;
    this.query = block.query;
    List<String> others =
        block.from.stream()
            .filter(other -> other != item)
            .flatMap(other -> other.aliases().stream())
            .toList();
    boolean pickedElsewhere = false;
    boolean otherWays = false;
    List<Predicate> conditions =
        new ArrayList<>(SqlTrees.conjuncts(query.getWhereClauseRestrictions()));
    block.from.stream()
        .filter(joined -> joined.type() == SqlAstJoinType.INNER)
        .flatMap(joined -> SqlTrees.conjuncts(joined.on()).stream())
        .filter(condition -> !QueryShape.joinsTables(condition))
        .forEach(conditions::add);
    for (Predicate condition : conditions) {
      ReferencedAliases reads = ReferencedAliases.of(condition);
      boolean foreign = reads.hasSubquery() || reads.readsAny(others);
      boolean picks = QueryShape.picksByValue(condition);
      pickedElsewhere |= picks && foreign;
      otherWays |= foreign;
      ColumnReference bounded = foreign || picks ? null : bounded(condition);
      if (bounded != null && item.alias().equals(bounded.getQualifier())) {
        ranges.computeIfAbsent(nameOf(bounded), unused -> new ArrayList<>()).add(condition);
      } else {
        (picks ? picked : tested).addAll(reads.columnsOf(item.alias()));
      }
    }
    this.id =
        item.group().getModelPart() instanceof EntityValuedModelPart entity
            ? Model.keyColumns(entity.getEntityMappingType()).stream().map(SqlName::keyOf).toList()
            : List.of();
    this.narrow = pickedElsewhere || (!id.isEmpty() && picked.containsAll(id));
    this.hasOtherWays = otherWays;
    this.hasInnerJoins =
        block.from.stream().anyMatch(other -> other != item && other.type() != SqlAstJoinType.LEFT);
    this.aggregates = QueryShape.of(query).aggregates();
    SortSpecification extreme = seeksExtremes ? extreme(query) : null;
    this.seeksExtreme = extreme != null;
    this.stopsEarly = seeksExtreme || (!aggregates && (limited || query.hasOffsetOrFetchClause()));
    SortSpecification first =
        extreme == null && query.hasSortSpecifications()
            ? query.getSortSpecifications().get(0)
            : extreme;
    this.sorted = first != null;
    this.order = first == null ? null : ownColumn(first);
    this.descending = first != null && first.getSortOrder() == SortDirection.DESCENDING;
  }

  /**
   * Null unless the table is a plain one in an outermost SELECT, and no outer join can miss its
   * row.
   *
   * @param limited whether the application asks for a page
   */
  public static @Nullable TableReading of(
      SelectBlock block, FromItem item, boolean limited, Dialect dialect) {
    boolean needed = block.from.stream().noneMatch(FromItem::preservesOwnRows);
    for (FromItem level = item; level != null; level = level.parent()) {
      needed &= level.type() != SqlAstJoinType.LEFT && !level.group().isLateral();
    }
    return needed
            && block.outer == null
            && item.group().getPrimaryTableReference() instanceof NamedTableReference named
        ? new TableReading(
            block,
            item,
            named.getTableExpression(),
            limited,
            dialect instanceof PostgreSQLDialect && block.from.size() == 1)
        : null;
  }

  /** PostgreSQL finds a MIN or MAX as it does a page of one row. Null for any other query. */
  private static @Nullable SortSpecification extreme(QuerySpec query) {
    SortSpecification order = null;
    for (SqlSelection selection : query.getSelectClause().getSqlSelections()) {
      if (!(selection.getExpression() instanceof FunctionExpression call
          && List.of("min", "max").contains(call.getFunctionName())
          && call.getArguments().get(0) instanceof Expression value
          && query.getGroupByClauseExpressions().isEmpty())) {
        return null;
      }
      order =
          new SortSpecification(
              value,
              call.getFunctionName().equals("max")
                  ? SortDirection.DESCENDING
                  : SortDirection.ASCENDING);
    }
    return order;
  }

  private @Nullable ColumnReference ownColumn(SortSpecification sort) {
    Expression value =
        sort.getSortExpression() instanceof SqlSelectionExpression selected
            ? selected.getSelection().getExpression()
            : sort.getSortExpression();
    ColumnReference column = value.getColumnReference();
    return column != null
            && !column.isColumnExpressionFormula()
            && item.alias().equals(column.getQualifier())
            && !sort.isIgnoreCase()
            && (sort.getNullPrecedence() == null || sort.getNullPrecedence() == Nulls.NONE)
        ? column
        : null;
  }

  /** The column that a condition compares with constants, if that is all it does. */
  private static @Nullable ColumnReference bounded(Predicate condition) {
    if (condition instanceof GroupedPredicate group) {
      return bounded(group.getSubPredicate());
    } else if (condition instanceof BetweenPredicate range && !range.isNegated()) {
      return beside(range.getExpression(), List.of(range.getLowerBound(), range.getUpperBound()));
    } else if (condition instanceof InListPredicate in && !in.isNegated()) {
      return beside(in.getTestExpression(), in.getListExpressions());
    } else if (condition instanceof NullnessPredicate empty && !empty.isNegated()) {
      return beside(empty.getExpression(), List.of());
    } else if (condition instanceof ComparisonPredicate test
        && test.getOperator() != ComparisonOperator.NOT_EQUAL) {
      ColumnReference left =
          beside(test.getLeftHandExpression(), List.of(test.getRightHandExpression()));
      return left != null
          ? left
          : beside(test.getRightHandExpression(), List.of(test.getLeftHandExpression()));
    }
    return null;
  }

  private static @Nullable ColumnReference beside(Expression value, List<Expression> bounds) {
    ColumnReference column = value.getColumnReference();
    return column != null
            && !column.isColumnExpressionFormula()
            && bounds.stream().allMatch(bound -> ReferencedAliases.of(bound).isConstant())
        ? column
        : null;
  }

  boolean isSortedById() {
    return order != null && id.equals(List.of(nameOf(order)));
  }

  static String nameOf(ColumnReference column) {
    return SqlName.keyOf(column.getColumnExpression());
  }

  /** How many rows it must find to fill its page, with those that it skips. */
  long pageEnd(QueryOptions options, JdbcParameterBindings bindings) {
    Limit page = Selects.page(options);
    if (seeksExtreme) {
      return 1;
    }
    return page.isEmpty()
        ? number(query.getOffsetClauseExpression(), bindings, 0)
            + number(query.getFetchClauseExpression(), bindings, Integer.MAX_VALUE)
        : (long) page.getFirstRowJpa() + page.getMaxRowsJpa();
  }

  private static long number(
      @Nullable Expression limit, JdbcParameterBindings bindings, long otherwise) {
    Object value = limit == null ? null : Bounds.valueOf(limit, bindings);
    return value instanceof Number number ? number.longValue() : otherwise;
  }
}
