package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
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

  /**
   * An id is that of a top row, or of a row below one. Otherwise it is unknown if the id or a top
   * is null.
   *
   * @param node a row of the entity that has the parent reference
   * @param isTop a condition on that row
   * @param correlated whether that condition reads an outer row too
   * @param isGiven the plain IN of the id among the tops, which is unknown where one of them is
   *     null
   */
  record InHierarchy(
      Value id, Source node, String parent, Condition isTop, boolean correlated, Condition isGiven)
      implements Condition {}

  /**
   * An array holds a value, or one of the values of an {@link Argument.Elements}. A null array is
   * an empty one. With no match, a null value makes it unknown.
   *
   * @param type the array's
   */
  record InArray(Value value, Value array, ValueType type) implements Condition {}

  /** The value at a path in a JSON document, as text, equals a bound text. */
  record JsonEquals(Value.JsonAt at, Argument text) implements Condition {}

  /** The subquery has a row. */
  record Exists(Subquery query) implements Condition {}

  /** A tag is that of one of the entities. */
  record TypeIn(Value tag, List<EntityInfo> types) implements Condition {}

  /** The row with the given id exists, and the user may read all of it. */
  record MayRead(Source target, Value id) implements Condition {}

  /** Whether it is sure never to be unknown. */
  static boolean isTwoValued(Condition condition) {
    if (condition instanceof Junction junction) {
      return junction.operands().stream().allMatch(Condition::isTwoValued);
    }
    return condition instanceof Not not
        ? isTwoValued(not.operand())
        : condition instanceof Constant
            || condition instanceof IsNull
            || condition instanceof Exists
            || condition instanceof MayRead;
  }

  static Condition typeIn(Value tag, List<EntityInfo> types) {
    return tag instanceof Value.Literal && Value.literalOf(tag) instanceof BigDecimal number
        ? new Constant(types.stream().anyMatch(type -> type.tag() == number.intValue()))
        : new TypeIn(tag, types);
  }

  /** The parts of a chain of AND. */
  static Stream<Condition> conjuncts(Condition condition) {
    return condition instanceof Junction all && all.isAnd()
        ? all.operands().stream().flatMap(Condition::conjuncts)
        : Stream.of(condition);
  }

  static Condition isNotNull(Value value) {
    return not(isNull(value));
  }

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
    } else if (value instanceof Value.Case choice
        && choice.branches().size() == 1
        && choice.otherwise().equals(Value.NULL)) {
      Value.When only = choice.branches().get(0);
      if (Value.literalOf(only.result()) != null && isTwoValued(only.condition())) {
        return not(only.condition());
      }
    }
    return new IsNull(value);
  }

  static Condition isTrue(Value value) {
    if (value instanceof Value.Case choice
        && choice.branches().size() == 1
        && choice.branches().get(0).result().equals(Value.TRUE)
        && choice.otherwise().equals(Value.FALSE)
        && isTwoValued(choice.branches().get(0).condition())) {
      return choice.branches().get(0).condition();
    }
    return value instanceof Value.Literal literal && literal.value() instanceof Boolean holds
        ? new Constant(holds)
        : new Compare("=", value, Value.TRUE);
  }

  /** A condition that is worked out in Java when the statement runs. */
  static Condition flag(Argument argument) {
    return isTrue(new Value.Bound(argument, ValueType.BOOLEAN));
  }
}
