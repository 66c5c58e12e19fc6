package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A checked value with what comparing it needs.
 *
 * <p>A null to-one is the empty reference, while a row that an outer join misses is NULL only. SQL
 * shows both as null, so each value carries a presence: null exactly when its row is missing.
 *
 * @param matchesEmpty whether, when empty, it equals another empty reference. That holds for the
 *     literal and for MIN and MAX of references.
 * @param tag for a composite, the tag of the entity that it names, if any; otherwise NULL
 */
record Operand(
    int at, Value value, ValueType type, Value presence, boolean matchesEmpty, Value tag) {

  Operand(int at, Value value, ValueType type) {
    this(at, value, type, Value.ONE);
  }

  Operand(int at, Value value, ValueType type, Value presence) {
    this(at, value, type, presence, false, Value.NULL);
  }

  static Operand emptyReference(int at, ValueType type) {
    return new Operand(at, Value.NULL, type, Value.ONE, true, Value.NULL);
  }

  static Operand constant(int at, Object value, ValueType type) {
    return new Operand(at, new Value.Bound(new Argument.Constant(value), type), type);
  }

  boolean isEmptyLiteral() {
    return matchesEmpty && value.equals(Value.NULL);
  }

  boolean isComposite() {
    return type.is(ValueType.Kind.COMPOSITE);
  }

  Condition isPresent() {
    return Condition.isNotNull(presence);
  }

  Operand with(Value otherValue, ValueType otherType) {
    return new Operand(at, otherValue, otherType, presence, matchesEmpty, tag);
  }

  Operand withPresence(Value other) {
    return new Operand(at, value, type, other, matchesEmpty, tag);
  }

  Operand withTag(Value other) {
    return new Operand(at, value, type, presence, matchesEmpty, other);
  }

  Operand placedAt(int other) {
    return new Operand(other, value, type, presence, matchesEmpty, tag);
  }

  /** The same operand, read by way of a subquery or a derived table. */
  Operand through(UnaryOperator<Value> read) {
    return new Operand(
        at,
        read.apply(value),
        type,
        read.apply(presence),
        matchesEmpty,
        tag.equals(Value.NULL) ? tag : read.apply(tag));
  }

  /** The values that tell it from another. */
  List<Value> identity() {
    return isComposite() ? List.of(tag, value) : List.of(value);
  }

  /** The parameter's name, if this is one and nothing else. */
  @Nullable String parameter() {
    return value instanceof Value.Bound bound
            && bound.argument() instanceof Argument.Parameter parameter
        ? parameter.name()
        : null;
  }
}
