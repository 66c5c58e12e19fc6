package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Values whose every outcome is a literal or a parameter, such as a CASE over literals. Java binds
 * them, so they can take the form of any column.
 */
final class Constants {
  private final Context context;
  private final Map<Value, Function<ValueType, Value>> derivedColumns = new HashMap<>();

  Constants(Context context) {
    this.context = context;
  }

  /**
   * Notes a derived table's column that selects constants, with what selects it in another form.
   */
  void add(Value column, Function<ValueType, Value> again) {
    derivedColumns.put(column, again);
  }

  boolean adapts(Value value) {
    if (value instanceof Value.Case choice) {
      return adapts(choice.otherwise())
          && choice.branches().stream().allMatch(branch -> adapts(branch.result()));
    } else if (value instanceof Value.Call call) {
      return call.function() == Value.Function.COALESCE
          && call.arguments().stream().allMatch(this::adapts);
    } else if (value instanceof Value.Scalar scalar) {
      return scalar.query().selects().stream().allMatch(select -> adapts(select.columns().get(0)));
    } else if (value instanceof Value.Column) {
      return derivedColumns.containsKey(value);
    }
    return argument(value) != null;
  }

  /** Takes a value that {@link #adapts}. */
  Value adapt(Value value, ValueType wanted, int at) {
    if (value instanceof Value.Case choice) {
      return new Value.Case(
          choice.branches().stream()
              .map(when -> new Value.When(when.condition(), adapt(when.result(), wanted, at)))
              .toList(),
          adapt(choice.otherwise(), wanted, at));
    } else if (value instanceof Value.Call call) {
      return new Value.Call(call.function(), adaptAll(call.arguments(), wanted, at), null);
    } else if (value instanceof Value.Scalar scalar) {
      return new Value.Scalar(
          new Subquery(
              scalar.query().selects().stream()
                  .map(select -> select.withColumns(adaptAll(select.columns(), wanted, at)))
                  .toList()));
    } else if (value instanceof Value.Column) {
      return Objects.requireNonNull(derivedColumns.get(value)).apply(wanted);
    }
    return value.equals(Value.NULL)
        ? value
        : new Value.Bound(fitted(Objects.requireNonNull(argument(value)), wanted, at), wanted);
  }

  private List<Value> adaptAll(List<Value> values, ValueType wanted, int at) {
    return values.stream().map(value -> adapt(value, wanted, at)).toList();
  }

  private Argument fitted(Argument argument, ValueType wanted, int at) {
    if (!(argument instanceof Argument.Constant constant) || constant.value() == null) {
      return argument;
    }
    Class<?> type =
        Objects.requireNonNullElse(
                wanted.refers() ? context.composites.idType(wanted) : null, wanted)
            .javaType();
    // An enum that SQL has decoded is its ordinal.
    Object fitting =
        type.isEnum() && constant.value() instanceof BigDecimal ordinal
            ? type.getEnumConstants()[ordinal.intValue()]
            : Conversions.convert(constant.value(), type);
    if (fitting == null) {
      throw context.mistake(
          at, "this must fit " + type.getSimpleName() + ", to pass through the field's converter");
    }
    return new Argument.Constant(fitting);
  }

  /** How Java gets a value that is the same for every row; null if only SQL can. */
  static @Nullable Argument argument(Value value) {
    if (value instanceof Value.Literal literal) {
      return new Argument.Constant(literal.value());
    } else if (value instanceof Value.Arithmetic sum && !sum.operator().equals("/")) {
      Argument left = argument(sum.left());
      Argument right = left == null ? null : argument(sum.right());
      return left == null || right == null
          ? null
          : Argument.Calculated.of(sum.operator(), left, right);
    }
    return value instanceof Value.Bound bound ? bound.argument() : null;
  }
}
