package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.RulePrinter;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks expressions that stand where a value is wanted. */
final class Values {
  private final Context context;

  Values(Context context) {
    this.context = context;
  }

  Operand check(Expr expr, Scope scope) {
    Operand item = scope.aggregatesAllowed ? groupItem(expr, scope) : null;
    if (item != null) {
      return new Aggregates(context, scope).ofGroup(item.placedAt(expr.at()));
    }
    int before = scope.ungrouped.size();
    Operand operand = dispatch(expr, scope);
    if (scope.aggregatesAllowed
        && scope.groupBy.values().stream()
            .anyMatch(other -> other.value().equals(operand.value()))) {
      scope.ungrouped.subList(before, scope.ungrouped.size()).clear();
      return new Aggregates(context, scope).ofGroup(operand);
    }
    return operand;
  }

  /** The item of GROUP BY that is written the same way, whatever its parts are. */
  private static @Nullable Operand groupItem(Expr expr, Scope scope) {
    return scope.groupBy.isEmpty() ? null : scope.groupBy.get(RulePrinter.print(expr));
  }

  List<Operand> checkAll(List<Expr> exprs, Scope scope) {
    return Context.each(exprs, expr -> check(expr, scope));
  }

  /** For a value that SQL computes with. */
  Value checkAs(Expr expr, ValueType type, Scope scope) {
    return context.types.plain(check(expr, scope), type);
  }

  private Operand dispatch(Expr expr, Scope scope) {
    int at = expr.at();
    if (expr instanceof Expr.Path path) {
      return context.paths.resolve(path, scope);
    } else if (expr instanceof Expr.Literal literal) {
      return literal(at, literal.value());
    } else if (expr instanceof Expr.Undefined) {
      return Operand.emptyReference(at, ValueType.UNKNOWN);
    } else if (expr instanceof Expr.Parameter parameter) {
      return new Operand(
          at,
          new Value.Bound(new Argument.Parameter(parameter.name()), ValueType.UNKNOWN),
          ValueType.UNKNOWN);
    } else if (expr instanceof Expr.Call call) {
      return context.functions.check(call, scope);
    } else if (expr instanceof Expr.Negative negative) {
      Value operand = checkAs(negative.operand(), ValueType.NUMBER, scope);
      return new Operand(at, new Value.Arithmetic("-", Value.ZERO, operand), ValueType.NUMBER);
    } else if (expr instanceof Expr.Arithmetic arithmetic) {
      return arithmetic(arithmetic, scope);
    } else if (expr instanceof Expr.Case choice) {
      return choice(choice, scope);
    } else if (expr instanceof Expr.Cast cast) {
      return context.paths.after(cast(cast, scope), cast.fields(), scope);
    } else if (expr instanceof Expr.Subquery subquery) {
      return context.queries.check(subquery.query(), scope, List.of()).scalar(at);
    } else if (expr instanceof Expr.Tuple) {
      throw context.mistake(at, "a list of values may stand only before IN (SELECT ...)");
    }
    return new Operand(at, Value.truth(context.conditions.check(expr, scope)), ValueType.BOOLEAN);
  }

  private static Operand literal(int at, @Nullable Object value) {
    if (value == null) {
      return new Operand(at, Value.NULL, ValueType.UNKNOWN, Value.NULL);
    } else if (value instanceof String) {
      return Operand.constant(at, value, ValueType.STRING);
    }
    return new Operand(
        at,
        new Value.Literal(value),
        value instanceof Boolean ? ValueType.BOOLEAN : ValueType.NUMBER);
  }

  private Operand arithmetic(Expr.Arithmetic arithmetic, Scope scope) {
    List<Operand> sides = checkAll(List.of(arithmetic.left(), arithmetic.right()), scope);
    boolean text =
        arithmetic.operator().equals("+")
            && sides.stream().anyMatch(side -> side.type().is(ValueType.Kind.STRING));
    ValueType type = text ? ValueType.STRING : ValueType.NUMBER;
    List<Value> values = sides.stream().map(side -> context.types.plain(side, type)).toList();
    Value result =
        text
            ? new Value.Call(Value.Function.CONCAT, values, null)
            : new Value.Arithmetic(arithmetic.operator(), values.get(0), values.get(1));
    return new Operand(arithmetic.left().at(), result, type);
  }

  private Operand choice(Expr.Case choice, Scope scope) {
    Expr written = choice.operand();
    Operand operand = written == null ? null : check(written, scope);
    List<Condition> tests =
        Context.each(
            choice.branches(),
            branch ->
                operand == null
                    ? context.conditions.check(branch.condition(), scope)
                    : context.comparisons.equal(operand, check(branch.condition(), scope)));
    List<Expr> results =
        new ArrayList<>(choice.branches().stream().map(Expr.When::result).toList());
    results.add(
        Objects.requireNonNullElse(choice.otherwise(), new Expr.Literal(choice.at(), null)));
    return pick(choice.at(), tests, checkAll(results, scope));
  }

  /** The result of the first test that holds, or else the one more that there is. */
  Operand pick(int at, List<Condition> tests, List<Operand> alternatives) {
    List<Operand> results = context.types.merge(alternatives);
    Function<Function<Operand, Value>, Value> pick =
        part ->
            Value.choice(
                IntStream.range(0, tests.size())
                    .mapToObj(i -> new Value.When(tests.get(i), part.apply(results.get(i))))
                    .toList(),
                part.apply(results.get(tests.size())));
    return new Operand(
        at,
        pick.apply(Operand::value),
        results.get(0).type(),
        pick.apply(Operand::presence),
        false,
        pick.apply(Operand::tag));
  }

  /**
   * A cast narrows a value within its type, or writes a number or a UUID as text. It never turns
   * text into a number.
   */
  private Operand cast(Expr.Cast cast, Scope scope) {
    ValueType type = context.namedValues.type(cast.type());
    Operand value = check(cast.value(), scope);
    if (type.refers()) {
      return context.composites.narrow(value, context.vocabulary.entity(type.javaType()));
    }
    Operand operand =
        context.types.as(type.is(ValueType.Kind.STRING) ? asText(value) : value, type);
    List<Integer> size = cast.size();
    if (!size.isEmpty() && type.is(ValueType.Kind.NUMBER)) {
      return operand.with(
          new Value.Rounded(context.types.plain(operand, type), size.size() > 1 ? size.get(1) : 0),
          type);
    }
    return !size.isEmpty() && type.is(ValueType.Kind.STRING)
        ? operand.with(
            new Value.Call(
                Value.Function.SUBSTRING,
                List.of(context.types.plain(operand, type), Value.ONE, Value.number(size.get(0))),
                null),
            type)
        : operand;
  }

  /** Any other value stays as it is. */
  private Operand asText(Operand value) {
    Class<?> type = value.type().javaType();
    if (type == Float.class || type == Double.class) {
      throw context.mistake(
          value.at(),
          "each database writes a floating-point number in its own way",
          "Cast a whole or decimal number.");
    } else if (value.type().is(ValueType.Kind.NUMBER)
        || (type == UUID.class && !value.type().refers())) {
      Operand plain =
          context.encodings.of(value.type()).is(Storage.Encoding.TEXT)
              ? value
              : context.encodings.plain(value);
      return value.with(
          new Value.Call(Value.Function.AS_TEXT, List.of(plain.value()), null), ValueType.STRING);
    }
    return value;
  }
}
