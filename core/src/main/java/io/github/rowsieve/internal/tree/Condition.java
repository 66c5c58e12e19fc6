package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A checked condition, in SQL's three-valued logic. */
public sealed interface Condition {
  Condition TRUE = new Constant(true);
  Condition FALSE = new Constant(false);

  /** Always true or always false. */
  record Constant(boolean holds) implements Condition {}

  /** AND or OR of at least two conditions. */
  record Junction(boolean isAnd, List<Condition> operands) implements Condition {}

  /** Logical negation. */
  record Not(Condition operand) implements Condition {}

  /** One of {@code = <> < <= > >=}. */
  record Compare(String operator, Value left, Value right) implements Condition {}

  /** IS NULL. */
  record IsNull(Value value) implements Condition {}

  /** LIKE. */
  record Like(Value value, Value pattern, @Nullable Character escape) implements Condition {}

  /** IN over the values of a collection parameter. */
  record InElements(Value value, Value.Bound elements) implements Condition {}

  /** IN over a subquery. */
  record InQuery(List<Value> values, Subquery query) implements Condition {}

  /** The subquery has a row. */
  record Exists(Subquery query) implements Condition {}

  static Condition and(Condition... operands) {
    return junction(true, List.of(operands));
  }

  static Condition or(Condition... operands) {
    return junction(false, List.of(operands));
  }

  static Condition junction(boolean isAnd, List<Condition> operands) {
    if (operands.contains(new Constant(!isAnd))) {
      return new Constant(!isAnd);
    }
    List<Condition> kept =
        operands.stream().filter(operand -> !(operand instanceof Constant)).toList();
    return kept.isEmpty()
        ? new Constant(isAnd)
        : kept.size() == 1 ? kept.get(0) : new Junction(isAnd, kept);
  }

  static Condition not(Condition operand) {
    if (operand instanceof Constant constant) {
      return new Constant(!constant.holds());
    }
    return operand instanceof Not not ? not.operand() : new Not(operand);
  }

  static Condition isNull(Value value) {
    if (value instanceof Value.Literal literal) {
      return new Constant(literal.value() == null);
    } else if (value instanceof Value.Bound bound
        && bound.argument() instanceof Argument.Parameter parameter) {
      return flag(new Argument.IsNull(parameter.name()));
    }
    return new IsNull(value);
  }

  static Condition isTrue(Value value) {
    return value instanceof Value.Literal literal && literal.value() instanceof Boolean holds
        ? new Constant(holds)
        : new Compare("=", value, Value.TRUE);
  }

  /** A condition that is worked out in Java when the statement runs. */
  static Condition flag(Argument argument) {
    return isTrue(new Value.Bound(argument, ValueType.BOOLEAN));
  }
}
