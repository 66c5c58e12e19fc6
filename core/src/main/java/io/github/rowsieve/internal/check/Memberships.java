package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TypeTags;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Selection;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks IN, over a list or a subquery. */
final class Memberships {
  /** The largest correlated TOP that is written out row by row, for MariaDB. */
  private static final int MAX_TOP_BY_ROWS = 20;

  private final Context context;

  Memberships(Context context) {
    this.context = context;
  }

  Condition inList(Expr.InList in, Scope scope) {
    return inList(context.values.check(in.value(), scope), in, scope);
  }

  /** The same with another value in place of the written one. */
  Condition inList(Operand value, Expr.InList in, Scope scope) {
    return Condition.junction(
        false, Context.each(in.items(), item -> member(value, context.values.check(item, scope))));
  }

  private Condition member(Operand value, Operand item) {
    String name = item.parameter();
    if (name == null) {
      return context.comparisons.equal(value, item);
    }
    String own = value.parameter();
    TypeTags tags = context.vocabulary.tags();
    if (value.type().is(ValueType.Kind.UNKNOWN)) {
      if (own == null) {
        throw context.mistake(value.at(), "nothing here tells the type of &" + name);
      }
      return Condition.flag(new Argument.Among(own, name));
    } else if (value.type().is(ValueType.Kind.TYPE)) {
      return among(
          value.value(),
          new Argument.Elements(name, new Selection.Tags(tags, false)),
          ValueType.INTEGER);
    } else if (!value.isComposite()) {
      return among(value.value(), new Argument.Elements(name, Selection.ALL), value.type());
    }
    List<EntityInfo> roots = context.composites.roots(value.type());
    List<Condition> ways = new ArrayList<>();
    for (EntityInfo root : roots) {
      ways.add(
          Condition.and(
              among(
                  value.value(),
                  new Argument.Elements(name, new Selection.Of(root, tags, roots)),
                  ValueType.reference(root.type())),
              Condition.typeIn(value.tag(), root.family())));
    }
    // 1C passes a type as its empty reference, and here that is the entity's class.
    ways.add(
        Condition.and(
            Condition.isNull(value.value()),
            among(
                value.tag(),
                new Argument.Elements(name, new Selection.Tags(tags, true)),
                ValueType.INTEGER)));
    return Condition.junction(false, ways);
  }

  private static Condition among(Value value, Argument.Elements elements, ValueType type) {
    return Condition.and(
        Condition.flag(new Argument.HasElements(elements)),
        new Condition.InElements(value, new Value.Bound(elements, type)));
  }

  Condition inQuery(Expr.InQuery in, Scope scope) {
    return inQuery(
        context.values.checkAll(
            in.value() instanceof Expr.Tuple tuple ? tuple.items() : List.of(in.value()), scope),
        in,
        scope);
  }

  /** The same with other values in place of the written ones. */
  Condition inQuery(List<Operand> values, Expr.InQuery in, Scope scope) {
    QueryResult result = context.queries.check(in.query(), scope, values);
    if (result.columns().size() != values.size()) {
      throw context.mistake(
          in.query().at(),
          "this subquery must select "
              + values.size()
              + (values.size() == 1 ? " column" : " columns")
              + ", but selects "
              + result.columns().size());
    }
    if (values.size() == 1
        && result.hasOneRow()
        && (values.get(0).matchesEmpty() || result.columns().get(0).matchesEmpty())) {
      return context.comparisons.equal(values.get(0), result.scalar(in.query().at()));
    }
    Condition exists = exists(values, result);
    if (exists != null) {
      return exists;
    }
    List<Operand> left = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      Operand column = result.columns().get(i);
      left.add(
          values.get(i).isComposite() || column.isComposite()
              ? context.types.unify(List.of(values.get(i), column)).get(0)
              : result.meet(i, context.types.as(values.get(i), column.type())));
    }
    List<Value> keys = keys(left, left);
    Subquery query = result.select(operands -> keys(operands, left));
    if (query.selects().stream().allMatch(select -> select.top() == null)) {
      return new Condition.InQuery(keys, query);
    }
    // MariaDB takes no limit directly under IN, and a derived table sees no outer one.
    return result.isCorrelated()
        ? Condition.junction(
            false, query.selects().stream().map(select -> inCorrelated(keys, select)).toList())
        : inDerived(keys, query);
  }

  /** What IN compares: each value, and for a composite its hierarchy too. */
  private List<Value> keys(List<Operand> operands, List<Operand> like) {
    List<Value> keys = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      Operand operand = operands.get(i);
      if (like.get(i).isComposite()) {
        operand = context.composites.widen(operand, like.get(i).type());
        keys.add(QueryResult.selectable(context.composites.root(operand)));
      }
      keys.add(operand.value());
    }
    return keys;
  }

  /** {@code TRUE IN (SELECT TOP 1 TRUE ...)}, with any literal, is how 1C writes EXISTS. */
  private static @Nullable Condition exists(List<Operand> values, QueryResult result) {
    List<Value> sought = values.stream().map(Operand::value).toList();
    List<Subquery.Select> selects = result.query().selects();
    if (!sought.stream()
            .allMatch(value -> value instanceof Value.Literal && Value.literalOf(value) != null)
        || result.hasAggregateRow()
        || !selects.stream()
            .allMatch(s -> s.columns().equals(sought) && !Objects.equals(s.top(), 0))) {
      return null;
    }
    return Condition.junction(
        false,
        selects.stream()
            .<Condition>map(s -> new Condition.Exists(new Subquery(s.anyRow())))
            .toList());
  }

  private static Condition inDerived(List<Value> keys, Subquery query) {
    Source limited = new Source(null, query);
    List<Value> columns =
        IntStream.range(0, keys.size())
            .<Value>mapToObj(i -> new Value.Column(limited, Subquery.columnName(i)))
            .toList();
    return new Condition.InQuery(
        keys,
        new Subquery(
            Subquery.Select.of(Value.ONE, List.of(limited), Condition.TRUE).withColumns(columns)));
  }

  private static Condition inCorrelated(List<Value> keys, Subquery.Select select) {
    Integer top = select.top();
    if (top == null || top > MAX_TOP_BY_ROWS || select.distinct()) {
      return new Condition.InQuery(keys, new Subquery(select));
    }
    List<Condition> rows = new ArrayList<>();
    for (int row = 0; row < top; row++) {
      Subquery.Select one = select.onlyRow(row);
      List<Condition> tests = new ArrayList<>();
      tests.add(
          Condition.isNotNull(new Value.Scalar(new Subquery(one.withColumns(List.of(Value.ONE))))));
      for (int i = 0; i < keys.size(); i++) {
        tests.add(
            new Condition.Compare(
                "=",
                keys.get(i),
                new Value.Scalar(new Subquery(one.withColumns(List.of(one.columns().get(i)))))));
      }
      rows.add(Condition.junction(true, tests));
    }
    return Condition.junction(false, rows);
  }
}
