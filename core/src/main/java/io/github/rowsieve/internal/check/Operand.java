package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Value;
import org.jspecify.annotations.Nullable;

/**
 * A checked value with what comparing it needs.
 *
 * <p>A null to-one is the empty reference, while a row that an outer join misses is NULL only. SQL
 * shows both as null, so each value carries a presence: null exactly when its row is missing.
 *
 * @param matchesEmpty whether, when empty, it equals another empty reference. That holds for the
 *     literal and for MIN and MAX of references.
 */
record Operand(int at, Value value, ValueType type, Value presence, boolean matchesEmpty) {

  Operand(int at, Value value, ValueType type) {
    this(at, value, type, Value.ONE, false);
  }

  static Operand emptyReference(int at, ValueType type) {
    return new Operand(at, Value.NULL, type, Value.ONE, true);
  }

  static Operand constant(int at, Object value, ValueType type) {
    return new Operand(at, new Value.Bound(new Argument.Constant(value), type), type);
  }

  boolean isEmptyLiteral() {
    return matchesEmpty && value.equals(Value.NULL);
  }

  Operand with(Value otherValue, ValueType otherType) {
    return new Operand(at, otherValue, otherType, presence, matchesEmpty);
  }

  /** The parameter's name, if this is one and nothing else. */
  @Nullable String parameter() {
    return value instanceof Value.Bound bound
            && bound.argument() instanceof Argument.Parameter parameter
        ? parameter.name()
        : null;
  }
}
