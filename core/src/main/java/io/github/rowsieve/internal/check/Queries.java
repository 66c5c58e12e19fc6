package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.syntax.RulePrinter;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks subqueries. */
final class Queries {
  private static final Set<ValueType.Kind> MAY_BE_DECODED =
      Set.of(
          ValueType.Kind.ENUM, ValueType.Kind.BOOLEAN, ValueType.Kind.DATE, ValueType.Kind.OTHER);

  private final Context context;

  Queries(Context context) {
    this.context = context;
  }

  /** Takes the values that the columns will be compared with, if any, to type parameters by. */
  QueryResult check(Query query, @Nullable Scope outer, List<Operand> sought) {
    boolean single = query.selects().size() == 1;
    List<QueryResult.Part> parts =
        Context.each(
            query.selects(), select -> select(select, single ? query.orderBy() : List.of(), outer));
    int width = parts.get(0).operands().size();
    for (int i = 0; i < parts.size(); i++) {
      if (parts.get(i).operands().size() != width) {
        throw context.mistake(
            query.selects().get(i).at(),
            "each SELECT of a UNION must have the same number of columns");
      }
    }
    List<Operand> columns = new ArrayList<>();
    for (int c = 0; c < width; c++) {
      int column = c;
      List<Operand> written = parts.stream().map(part -> part.operands().get(column)).toList();
      if (sought.size() == width
          && written.stream().allMatch(operand -> operand.type().is(ValueType.Kind.UNKNOWN))) {
        written =
            written.stream()
                .map(operand -> context.types.as(operand, sought.get(column).type()))
                .toList();
      }
      List<Operand> merged = context.types.merge(written);
      for (int p = 0; p < parts.size(); p++) {
        parts.get(p).operands().set(column, typedNull(merged.get(p)));
      }
      Operand first = merged.get(0);
      columns.add(
          new Operand(
              first.at(),
              first.value(),
              first.type(),
              first.presence(),
              merged.stream().allMatch(Operand::matchesEmpty),
              first.tag()));
    }
    return new QueryResult(context, parts, columns);
  }

  /** Databases need the type of a selected NULL. */
  private static Operand typedNull(Operand operand) {
    ValueType type = operand.type().is(ValueType.Kind.UNKNOWN) ? ValueType.INTEGER : operand.type();
    return operand.value().equals(Value.NULL)
        ? operand.with(new Value.Bound(new Argument.Constant(null), type), operand.type())
        : operand;
  }

  private QueryResult.Part select(
      Query.Select select, List<Query.Order> orderBy, @Nullable Scope outer) {
    Scope scope = new Scope(outer);
    Sources.Flat flat = Sources.flatten(Sources.fullJoinsApart(select.from()));
    context.sources.add(flat.from(), scope, context.sources::table);
    Condition where = context.sources.where(flat, select.where(), scope);
    List<Operand> groups = context.values.checkAll(select.groupBy(), scope);
    List<Value> groupBy = new ArrayList<>();
    for (int i = 0; i < groups.size(); i++) {
      if (!Value.isConstant(context.types.requireKnown(groups.get(i)).value())) {
        scope.groupBy.put(RulePrinter.print(select.groupBy().get(i)), groups.get(i));
        groupBy.addAll(varying(groups.get(i).identity()));
      }
    }
    if (groupBy.isEmpty() && !groups.isEmpty()) {
      throw context.mistake(groups.get(0).at(), "GROUP BY needs a field");
    }
    // HQL has no HAVING without GROUP BY, so there each aggregate becomes a subquery of its own.
    boolean apart = select.having() != null && groupBy.isEmpty();
    if (apart) {
      scope.aroundAggregate =
          aggregate ->
              new Value.Scalar(new Subquery(Subquery.Select.of(aggregate, scope.sources, where)));
    }
    scope.ungrouped.clear();
    scope.aggregatesAllowed = true;
    scope.inSelectList = true;
    List<Operand> operands =
        context.values.checkAll(select.columns().stream().map(Query.Column::value).toList(), scope);
    scope.inSelectList = false;
    Condition having = context.conditions.check(select.having(), scope);
    List<Subquery.Order> order = order(orderBy, select, operands, scope);
    if ((apart || scope.aggregateCount > 0 || !groupBy.isEmpty()) && !scope.ungrouped.isEmpty()) {
      Expr.Path loose = scope.ungrouped.get(0);
      throw context.mistake(
          loose.at(), "'" + loose.text() + "' must stand in GROUP BY or inside an aggregate");
    }
    boolean aggregateRow = !apart && scope.aggregateCount > 0 && groupBy.isEmpty();
    boolean distinct = select.distinct() && !Objects.equals(select.top(), 1);
    if (distinct
        && select.top() != null
        && !apart
        && groupBy.isEmpty()
        && operands.stream().allMatch(Queries::isField)
        && operands.stream().anyMatch(operand -> MAY_BE_DECODED.contains(operand.type().kind()))) {
      // DISTINCT would allow no order by a field unless it is selected in the very same form.
      operands.forEach(operand -> groupBy.add(operand.value()));
      distinct = false;
    }
    Subquery.Select checked =
        new Subquery.Select(
            select.unionAll(),
            distinct,
            List.of(),
            apart ? List.of() : scope.sources,
            apart ? having : where,
            groupBy,
            apart ? Condition.TRUE : having,
            select.top() == null ? List.of() : order,
            select.top(),
            0);
    return new QueryResult.Part(checked, operands, aggregateRow, scope.correlated);
  }

  private static boolean isField(Operand operand) {
    return (operand.value() instanceof Value.Column || operand.value() instanceof Value.ForeignKey)
        && operand.presence().equals(Value.ONE);
  }

  /** The columns settle ties, so that a row's values all come from the same row. */
  private List<Subquery.Order> order(
      List<Query.Order> orderBy, Query.Select select, List<Operand> operands, Scope scope) {
    List<Subquery.Order> order = new ArrayList<>();
    for (Query.Order item : orderBy) {
      Operand sorted = sortKey(item.value(), select, operands, scope);
      varying((select.top() == null ? sorted : context.encodings.ordered(sorted)).identity())
          .forEach(key -> order.add(new Subquery.Order(key, item.descending())));
    }
    operands.forEach(
        operand ->
            varying(operand.identity()).forEach(key -> order.add(new Subquery.Order(key, false))));
    return order;
  }

  /** SQL takes a number in GROUP BY or ORDER BY for a column's position. */
  private static List<Value> varying(List<Value> values) {
    return values.stream().filter(value -> !Value.isConstant(value)).toList();
  }

  private Operand sortKey(Expr expr, Query.Select select, List<Operand> operands, Scope scope) {
    for (int i = 0; i < operands.size(); i++) {
      Expr.Word alias = select.columns().get(i).alias();
      if (alias != null
          && expr instanceof Expr.Path path
          && Names.same(path.text(), alias.text())) {
        return operands.get(i);
      }
    }
    return context.types.requireKnown(context.values.check(expr, scope));
  }
}
