package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks expressions that stand where a value is wanted. */
final class Values {
  private static final Map<String, ValueType> CAST_TYPES =
      Map.of(
          "number",
          ValueType.NUMBER,
          "число",
          ValueType.NUMBER,
          "string",
          ValueType.STRING,
          "строка",
          ValueType.STRING,
          "date",
          ValueType.DATE,
          "дата",
          ValueType.DATE,
          "boolean",
          ValueType.BOOLEAN,
          "булево",
          ValueType.BOOLEAN);

  private final Context context;

  Values(Context context) {
    this.context = context;
  }

  Operand check(Expr expr, Scope scope) {
    int before = scope.ungrouped.size();
    Operand operand = dispatch(expr, scope);
    if (scope.groupBy.contains(operand.value())) {
      scope.ungrouped.subList(before, scope.ungrouped.size()).clear();
    }
    return operand;
  }

  List<Operand> checkAll(List<Expr> exprs, Scope scope) {
    return Context.each(exprs, expr -> check(expr, scope));
  }

  Value checkAs(Expr expr, ValueType type, Scope scope) {
    return context.types.as(check(expr, scope), type).value();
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
    } else if (expr instanceof Expr.Arithmetic arithmetic) {
      return arithmetic(arithmetic, scope);
    } else if (expr instanceof Expr.Case choice) {
      return choice(choice, scope);
    } else if (expr instanceof Expr.Cast cast) {
      return cast(cast, scope);
    } else if (expr instanceof Expr.Subquery subquery) {
      return context.queries.check(subquery.query(), scope).scalar(context, at);
    } else if (expr instanceof Expr.Tuple) {
      throw context.mistake(at, "a list of values may stand only before IN (SELECT ...)");
    }
    return new Operand(at, truth(context.conditions.check(expr, scope)), ValueType.BOOLEAN);
  }

  /** A condition as a value, in which unknown is NULL. */
  static Value truth(Condition condition) {
    if (condition instanceof Condition.Constant constant) {
      return new Value.Literal(constant.holds());
    }
    return new Value.Case(
        List.of(
            new Value.When(condition, Value.TRUE),
            new Value.When(Condition.not(condition), Value.FALSE)),
        Value.NULL);
  }

  private static Operand literal(int at, @Nullable Object value) {
    if (value == null) {
      return new Operand(at, Value.NULL, ValueType.UNKNOWN, Value.NULL, false);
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
    List<Value> values = sides.stream().map(side -> context.types.as(side, type).value()).toList();
    Value result =
        text
            ? new Value.Call(Value.Function.CONCAT, values, null)
            : new Value.Arithmetic(arithmetic.operator(), values.get(0), values.get(1));
    return new Operand(arithmetic.left().at(), result, type);
  }

  private Operand choice(Expr.Case choice, Scope scope) {
    List<Condition> tests =
        Context.each(
            choice.branches(), branch -> context.conditions.check(branch.condition(), scope));
    List<Expr> written =
        new ArrayList<>(choice.branches().stream().map(Expr.When::result).toList());
    written.add(
        Objects.requireNonNullElse(choice.otherwise(), new Expr.Literal(choice.at(), null)));
    List<Operand> results = context.types.unify(checkAll(written, scope));
    boolean present = results.stream().allMatch(result -> result.presence().equals(Value.ONE));
    return new Operand(
        choice.at(),
        pick(tests, results, Operand::value),
        resultType(results),
        present ? Value.ONE : pick(tests, results, Operand::presence),
        false);
  }

  private static Value pick(
      List<Condition> tests, List<Operand> results, Function<Operand, Value> part) {
    List<Value.When> branches =
        IntStream.range(0, tests.size())
            .mapToObj(i -> new Value.When(tests.get(i), part.apply(results.get(i))))
            .toList();
    return new Value.Case(branches, part.apply(results.get(tests.size())));
  }

  /** The type of a value that is one of several unified ones. Mixed numbers are decimals. */
  static ValueType resultType(List<Operand> operands) {
    ValueType first = operands.get(0).type();
    return first.is(ValueType.Kind.NUMBER)
            && operands.stream().anyMatch(o -> !o.type().equals(first))
        ? ValueType.NUMBER
        : first;
  }

  /** As in 1C, a cast narrows a value within its type; it never turns text into a number. */
  private Operand cast(Expr.Cast cast, Scope scope) {
    ValueType type = CAST_TYPES.get(Names.fold(cast.type().text()));
    if (type == null) {
      throw context.mistake(
          cast.type().at(),
          "CAST to '" + cast.type().text() + "' is not supported",
          "Cast to NUMBER, STRING, DATE or BOOLEAN.");
    }
    Operand operand = context.types.as(check(cast.value(), scope), type);
    List<Integer> size = cast.size();
    if (!size.isEmpty() && type.is(ValueType.Kind.NUMBER)) {
      return operand.with(
          new Value.Rounded(operand.value(), size.size() > 1 ? size.get(1) : 0), type);
    }
    return !size.isEmpty() && type.is(ValueType.Kind.STRING)
        ? operand.with(new Value.Prefix(operand.value(), size.get(0)), type)
        : operand;
  }
}
