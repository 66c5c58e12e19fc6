package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks expressions that stand where a condition is wanted. */
final class Conditions {
  private final Context context;

  Conditions(Context context) {
    this.context = context;
  }

  /** A condition that is not written holds. */
  Condition check(@Nullable Expr expr, Scope scope) {
    if (expr == null) {
      return Condition.TRUE;
    } else if (expr instanceof Expr.Logical logical) {
      return Condition.junction(
          logical.isAnd(), Context.each(logical.operands(), operand -> check(operand, scope)));
    } else if (expr instanceof Expr.Not not) {
      return Condition.not(check(not.operand(), scope));
    } else if (expr instanceof Expr.Comparison comparison) {
      List<Operand> sides =
          context.values.checkAll(List.of(comparison.left(), comparison.right()), scope);
      return compare(comparison.operator(), sides.get(0), sides.get(1));
    } else if (expr instanceof Expr.IsNull isNull) {
      return Condition.isNull(context.values.check(isNull.operand(), scope).value());
    } else if (expr instanceof Expr.Like like) {
      return new Condition.Like(
          context.values.checkAs(like.value(), ValueType.STRING, scope),
          context.values.checkAs(like.pattern(), ValueType.STRING, scope),
          escape(like.escape()));
    } else if (expr instanceof Expr.InList in) {
      Operand value = context.values.check(in.value(), scope);
      return Condition.junction(
          false,
          Context.each(in.items(), item -> member(value, context.values.check(item, scope))));
    } else if (expr instanceof Expr.InQuery in) {
      return inQuery(in, scope);
    }
    return Condition.isTrue(context.values.checkAs(expr, ValueType.BOOLEAN, scope));
  }

  private @Nullable Character escape(@Nullable Expr escape) {
    if (escape == null) {
      return null;
    } else if (escape instanceof Expr.Literal literal
        && literal.value() instanceof String text
        && text.length() == 1) {
      return text.charAt(0);
    }
    throw context.mistake(escape.at(), "ESCAPE takes one character in quotes");
  }

  private Condition compare(String operator, Operand left, Operand right) {
    return switch (operator) {
      case "=" -> equal(left, right);
      case "<>" -> Condition.not(equal(left, right));
      default -> {
        List<Operand> sides = context.types.unify(List.of(left, right));
        yield new Condition.Compare(operator, sides.get(0).value(), sides.get(1).value());
      }
    };
  }

  private Condition equal(Operand left, Operand right) {
    if (left.isEmptyLiteral() || right.isEmptyLiteral()) {
      Operand other = left.isEmptyLiteral() ? right : left;
      if (!other.type().is(ValueType.Kind.UNKNOWN)) {
        context.types.as(left.isEmptyLiteral() ? left : right, other.type());
      }
      return whenPresent(Condition.isNull(other.value()), other);
    }
    String first = left.parameter();
    String second = right.parameter();
    if (first != null
        && second != null
        && left.type().is(ValueType.Kind.UNKNOWN)
        && right.type().is(ValueType.Kind.UNKNOWN)) {
      return Condition.flag(new Argument.Equal(first, second));
    }
    List<Operand> sides = context.types.unify(List.of(left, right));
    Value a = sides.get(0).value();
    Value b = sides.get(1).value();
    Condition same = new Condition.Compare("=", a, b);
    if (!left.matchesEmpty() && !right.matchesEmpty()) {
      return same;
    }
    Condition sameOrBothEmpty =
        Condition.or(same, Condition.and(Condition.isNull(a), Condition.isNull(b)));
    return whenPresent(
        new Condition.Compare("=", Value.when(sameOrBothEmpty, Value.ONE, Value.ZERO), Value.ONE),
        left,
        right);
  }

  /** A two-valued condition that turns unknown where an outer join missed an operand's row. */
  private static Condition whenPresent(Condition condition, Operand... operands) {
    Condition present =
        Condition.junction(
            true,
            Stream.of(operands).map(o -> Condition.not(Condition.isNull(o.presence()))).toList());
    if (present.equals(Condition.TRUE)) {
      return condition;
    }
    return new Condition.Compare(
        "=",
        new Value.Case(
            List.of(new Value.When(present, Value.when(condition, Value.ONE, Value.ZERO))),
            Value.NULL),
        Value.ONE);
  }

  private Condition member(Operand value, Operand item) {
    String name = item.parameter();
    if (name == null) {
      return equal(value, item);
    }
    ValueType type = context.types.requireKnown(value).type();
    if (type.is(ValueType.Kind.UNKNOWN)) {
      throw context.mistake(value.at(), "nothing here tells the type of &" + name);
    }
    return Condition.and(
        Condition.flag(new Argument.HasElements(name)),
        new Condition.InElements(
            value.value(), new Value.Bound(new Argument.Elements(name), type)));
  }

  private Condition inQuery(Expr.InQuery in, Scope scope) {
    List<Operand> values =
        context.values.checkAll(
            in.value() instanceof Expr.Tuple tuple ? tuple.items() : List.of(in.value()), scope);
    Queries.Result result = context.queries.check(in.query(), scope);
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
      return equal(values.get(0), result.scalar(context, in.query().at()));
    }
    List<Value> typed =
        IntStream.range(0, values.size())
            .mapToObj(i -> context.types.as(values.get(i), result.columns().get(i).type()).value())
            .toList();
    List<Subquery.Select> selects = result.query().selects();
    if (typed.equals(List.of(Value.TRUE))
        && selects.stream()
            .allMatch(s -> s.columns().equals(typed) && !Objects.equals(s.top(), 0))) {
      // TRUE IN (SELECT TOP 1 TRUE ...) is how 1C writes EXISTS.
      return Condition.junction(
          false,
          selects.stream()
              .<Condition>map(
                  s ->
                      new Condition.Exists(
                          new Subquery(
                              new Subquery.Select(
                                  false,
                                  false,
                                  List.of(Value.ONE),
                                  s.from(),
                                  s.where(),
                                  s.groupBy(),
                                  s.having(),
                                  List.of(),
                                  null))))
              .toList());
    }
    return selects.stream().anyMatch(select -> select.top() != null)
        ? inLimited(typed, result)
        : new Condition.InQuery(typed, result.query());
  }

  /** MariaDB takes no limit directly under IN. */
  private static Condition inLimited(List<Value> values, Queries.Result result) {
    Subquery query = result.query();
    if (!result.isCorrelated()) {
      Source limited = new Source(null, query);
      List<Value> columns =
          IntStream.range(0, values.size())
              .<Value>mapToObj(i -> new Value.Column(limited, Subquery.columnName(i)))
              .toList();
      return new Condition.InQuery(
          values,
          new Subquery(
              Subquery.Select.of(Value.ONE, List.of(limited), Condition.TRUE)
                  .withColumns(columns)));
    } else if (values.size() == 1
        && query.selects().size() == 1
        && Objects.equals(query.selects().get(0).top(), 1)) {
      return Condition.and(
          new Condition.Exists(query),
          new Condition.Compare("=", values.get(0), new Value.Scalar(query)));
    }
    return new Condition.InQuery(values, query);
  }
}
