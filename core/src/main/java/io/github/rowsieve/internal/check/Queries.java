package io.github.rowsieve.internal.check;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks subqueries and FROM clauses. */
final class Queries {
  private final Context context;

  Queries(Context context) {
    this.context = context;
  }

  /** One checked SELECT. Its operands' presences are valid in its select list. */
  private record Part(
      Subquery.Select select, List<Operand> operands, boolean grouped, boolean correlated) {}

  /**
   * A checked subquery. {@code columns} gives the types; {@code parts} the values of each SELECT.
   */
  static final class Result {
    private final List<Part> parts;
    private final List<Operand> columns;

    private Result(List<Part> parts, List<Operand> columns) {
      this.parts = parts;
      this.columns = columns;
    }

    List<Operand> columns() {
      return columns;
    }

    Subquery query() {
      return select(operands -> operands.stream().map(Operand::value).toList());
    }

    boolean isCorrelated() {
      return parts.stream().anyMatch(Part::correlated);
    }

    boolean hasOneRow() {
      Subquery.Select first = parts.get(0).select();
      return parts.size() == 1
          && parts.get(0).grouped()
          && first.groupBy().isEmpty()
          && first.having().equals(Condition.TRUE);
    }

    Operand scalar(Context context, int at) {
      if (columns.size() != 1) {
        throw context.mistake(at, "a subquery that stands for a value must select one column");
      }
      Value presence =
          new Value.Scalar(select(operands -> List.of(selectable(operands.get(0).presence()))));
      return new Operand(
          at,
          new Value.Scalar(query()),
          columns.get(0).type(),
          presence,
          columns.get(0).matchesEmpty());
    }

    private Subquery select(Function<List<Operand>, List<Value>> list) {
      return new Subquery(
          parts.stream()
              .map(part -> part.select().withColumns(list.apply(part.operands())))
              .toList());
    }
  }

  Result check(Query query, @Nullable Scope outer) {
    boolean single = query.selects().size() == 1;
    List<Part> parts =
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
      List<Operand> unified =
          context.types.unify(parts.stream().map(part -> part.operands().get(column)).toList());
      for (int p = 0; p < parts.size(); p++) {
        parts.get(p).operands().set(column, typedNull(unified.get(p)));
      }
      Operand first = unified.get(0);
      columns.add(
          new Operand(
              first.at(),
              first.value(),
              Values.resultType(unified),
              first.presence(),
              unified.stream().allMatch(Operand::matchesEmpty)));
    }
    return new Result(parts, columns);
  }

  private static Value selectable(Value presence) {
    return presence.equals(Value.NULL)
        ? new Value.Case(List.of(new Value.When(Condition.FALSE, Value.ONE)), Value.NULL)
        : presence;
  }

  /** Databases need the type of a selected NULL. */
  private static Operand typedNull(Operand operand) {
    ValueType type = operand.type().is(ValueType.Kind.UNKNOWN) ? ValueType.INTEGER : operand.type();
    return operand.value().equals(Value.NULL)
        ? operand.with(new Value.Bound(new Argument.Constant(null), type), operand.type())
        : operand;
  }

  private Part select(Query.Select select, List<Query.Order> orderBy, @Nullable Scope outer) {
    Scope scope = new Scope(outer);
    List<Source> from = from(select.from(), scope, (written, optional) -> table(written, optional));
    Condition where = context.conditions.check(select.where(), scope);
    scope.groupBy =
        context.values.checkAll(select.groupBy(), scope).stream()
            .map(o -> context.types.requireKnown(o).value())
            .toList();
    scope.ungrouped.clear();
    scope.aggregatesAllowed = true;
    scope.inSelectList = true;
    List<Operand> operands =
        Context.each(select.columns(), column -> column(column.value(), scope));
    scope.inSelectList = false;
    if (select.having() != null && select.groupBy().isEmpty()) {
      throw context.mistake(
          select.having().at(),
          "HAVING needs GROUP BY",
          "Select the aggregate, and compare it outside the subquery.");
    }
    Condition having = context.conditions.check(select.having(), scope);
    List<Subquery.Order> order =
        Context.each(
            orderBy,
            item ->
                new Subquery.Order(
                    sortKey(item.value(), select, operands, scope), item.descending()));
    boolean grouped = scope.aggregateCount > 0 || !scope.groupBy.isEmpty();
    if (grouped && !scope.ungrouped.isEmpty()) {
      Expr.Path loose = scope.ungrouped.get(0);
      throw context.mistake(
          loose.at(), "'" + loose.text() + "' must stand in GROUP BY or inside an aggregate");
    }
    List<Value> columns = operands.stream().map(Operand::value).toList();
    return new Part(
        new Subquery.Select(
            select.unionAll(),
            select.distinct(),
            columns,
            from,
            where,
            scope.groupBy,
            having,
            select.top() == null ? List.of() : order,
            select.top()),
        operands,
        grouped,
        scope.correlated);
  }

  private Operand column(Expr expr, Scope scope) {
    int aggregatesBefore = scope.aggregateCount;
    Operand operand = context.values.check(expr, scope);
    if (scope.groupBy.isEmpty()
        || scope.aggregateCount > aggregatesBefore
        || operand.presence() instanceof Value.Literal) {
      return operand;
    }
    return new Operand(
        operand.at(),
        operand.value(),
        operand.type(),
        new Value.Aggregate(Value.Fold.MAX, false, operand.presence()),
        operand.matchesEmpty());
  }

  private Value sortKey(Expr expr, Query.Select select, List<Operand> operands, Scope scope) {
    for (int i = 0; i < operands.size(); i++) {
      Expr.Word alias = select.columns().get(i).alias();
      if (alias != null
          && expr instanceof Expr.Path path
          && Names.same(path.text(), alias.text())) {
        return operands.get(i).value();
      }
    }
    return context.types.requireKnown(context.values.check(expr, scope)).value();
  }

  /**
   * Adds a FROM clause's tables to the scope one by one, so that an ON sees only those before it.
   */
  List<Source> from(
      List<Query.From> from, Scope scope, BiFunction<Query.From, Boolean, Scope.Table> tables) {
    for (int i = 0; i < from.size(); i++) {
      Query.From written = from.get(i);
      boolean optional =
          written.join() == Query.JoinKind.LEFT
              || written.join() == Query.JoinKind.FULL
              || from.stream()
                  .skip(i + 1L)
                  .anyMatch(
                      later ->
                          later.join() == Query.JoinKind.RIGHT
                              || later.join() == Query.JoinKind.FULL);
      Scope.Table table = tables.apply(written, optional);
      Expr.Word alias = written.alias();
      if (alias != null) {
        if (scope.tables.stream().anyMatch(other -> other.hasAlias(alias.text()))) {
          throw context.mistake(alias.at(), "the alias '" + alias.text() + "' is used twice");
        }
        table.aliases.add(alias.text());
      }
      scope.tables.add(table);
      table.inOwnOn = true;
      table.source.joinBy(written.join(), context.conditions.check(written.on(), scope));
      table.inOwnOn = false;
    }
    return scope.tables.stream().map(table -> table.source).toList();
  }

  Scope.Table table(Query.From written, boolean optional) {
    Expr.Path name = written.table();
    if (name == null) {
      return derivedTable(requireNonNull(written.derived()), optional);
    }
    EntityInfo entity = context.entity(name.words());
    context.reads.add(entity);
    return new Scope.Table(new Source(entity, null), optional);
  }

  /**
   * A derived table sees no outer table. A column that may be missing brings a second one for its
   * presence.
   */
  private Scope.Table derivedTable(Query query, boolean optional) {
    Result result = check(query, null);
    int width = result.columns.size();
    List<Integer> marked =
        IntStream.range(0, width)
            .filter(
                i ->
                    optional
                        || result.parts.stream()
                            .anyMatch(part -> !part.operands().get(i).presence().equals(Value.ONE)))
            .boxed()
            .toList();
    Subquery widened =
        result.select(
            operands ->
                Stream.concat(
                        operands.stream().map(Operand::value),
                        marked.stream().map(i -> selectable(operands.get(i).presence())))
                    .toList());
    Scope.Table table = new Scope.Table(new Source(null, widened), optional);
    for (int i = 0; i < width; i++) {
      Query.Column written = query.selects().get(0).columns().get(i);
      Expr.Word name =
          written.alias() == null && written.value() instanceof Expr.Path path
              ? path.last()
              : written.alias();
      Operand column = result.columns.get(i);
      Value presence =
          marked.contains(i)
              ? new Value.Column(table.source, Subquery.columnName(width + marked.indexOf(i)))
              : Value.ONE;
      Operand operand =
          new Operand(
              column.at(),
              new Value.Column(table.source, Subquery.columnName(i)),
              column.type(),
              presence,
              column.matchesEmpty());
      if (name != null && table.columns.put(Names.fold(name.text()), operand) != null) {
        throw context.mistake(
            name.at(),
            "two columns are named '" + name.text() + "'",
            "Give one another name with AS.");
      }
    }
    return table;
  }
}
