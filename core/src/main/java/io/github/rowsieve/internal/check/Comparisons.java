package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Compares two operands, with 1C's empty references, composites and types. */
final class Comparisons {
  private final Context context;

  Comparisons(Context context) {
    this.context = context;
  }

  Condition compare(String operator, Operand left, Operand right) {
    if (operator.equals("=") || operator.equals("<>")) {
      return operator.equals("=") ? equal(left, right) : Condition.not(equal(left, right));
    }
    for (Operand side : List.of(left, right)) {
      if (side.isComposite() || side.type().is(ValueType.Kind.TYPE)) {
        throw context.mistake(
            side.at(), side.type().describe() + " has no order", "Compare it with = or <>.");
      }
    }
    List<Operand> sides = context.encodings.alignInOrder(context.types.unify(List.of(left, right)));
    return new Condition.Compare(operator, sides.get(0).value(), sides.get(1).value());
  }

  Condition equal(Operand left, Operand right) {
    if (left.isEmptyLiteral() || right.isEmptyLiteral()) {
      Operand other = left.isEmptyLiteral() ? right : left;
      if (!other.type().is(ValueType.Kind.UNKNOWN)
          && !other.isComposite()
          && !isEnumBesideHierarchy(left, right)) {
        context.types.as(left.isEmptyLiteral() ? left : right, other.type());
      }
      return whenPresent(Condition.isNull(other.value()), other);
    } else if (left.type().is(ValueType.Kind.TYPE) || right.type().is(ValueType.Kind.TYPE)) {
      return sameType(
          context.types.as(left, ValueType.TYPE), context.types.as(right, ValueType.TYPE));
    } else if (isEnumBesideHierarchy(left, right)
        || (left.isComposite()
            ? !canHold(left, right)
            : (right.isComposite() && !canHold(right, left)))) {
      return whenPresent(Condition.FALSE, left, right);
    }
    Condition json =
        left.value() instanceof Value.JsonAt
            ? Containers.equalJson(left, right)
            : Containers.equalJson(right, left);
    if (json != null) {
      return json;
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
    List<Operand> aligned = context.encodings.align(sides);
    Value a = aligned.get(0).value();
    Value b = aligned.get(1).value();
    Condition same = same(a, b);
    if (sides.get(0).isComposite()) {
      same = Condition.and(same, sameHierarchy(left, right, sides));
    }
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

  /** Written as tests of the stored types, which an index can serve. */
  private Condition sameHierarchy(Operand left, Operand right, List<Operand> widened) {
    if (!right.type().is(ValueType.Kind.REFERENCE) && left.type().is(ValueType.Kind.REFERENCE)) {
      return sameHierarchy(right, left, widened);
    } else if (right.type().is(ValueType.Kind.REFERENCE)) {
      EntityInfo root = context.composites.roots(right.type()).get(0);
      return Condition.or(
          Condition.typeIn(left.tag(), root.family()), Condition.not(right.isPresent()));
    }
    List<Condition> ways = new ArrayList<>();
    for (EntityInfo root : context.composites.roots(widened.get(0).type())) {
      ways.add(
          Condition.and(
              Condition.typeIn(widened.get(0).tag(), root.family()),
              Condition.typeIn(widened.get(1).tag(), root.family())));
    }
    return Condition.junction(false, ways);
  }

  /** Templates compare their arguments with each other, so literals are settled here. */
  private static Condition same(Value left, Value right) {
    Object a = Value.literalOf(left);
    Object b = Value.literalOf(right);
    if (a instanceof String first && b instanceof String second) {
      return new Condition.Constant(first.equalsIgnoreCase(second));
    }
    return a != null && b != null && left instanceof Value.Literal && right instanceof Value.Literal
        ? new Condition.Constant(Conversions.equal(a, b))
        : new Condition.Compare("=", left, right);
  }

  /** In 1C a composite may hold enums and plain values too. Here it never equals one. */
  private boolean canHold(Operand composite, Operand other) {
    ValueType type = other.type();
    if (type.refers()) {
      return !Collections.disjoint(
          context.composites.roots(composite.type()), context.composites.roots(type));
    } else if (composite.type().id().comparableTo(type)) {
      throw context.mistake(
          other.at(),
          "an id alone cannot stand for " + composite.type().describe(),
          "Compare CAST(... AS Entity) with it.");
    }
    return type.is(ValueType.Kind.UNKNOWN);
  }

  /** A reference into a hierarchy may stand for such a composite too. */
  private boolean isEnumBesideHierarchy(Operand left, Operand right) {
    List<ValueType> types = List.of(left.type(), right.type());
    return types.stream().anyMatch(type -> type.is(ValueType.Kind.ENUM))
        && types.stream()
            .anyMatch(
                type ->
                    type.refers() && context.composites.targets(type).get(0).family().size() > 1);
  }

  private Condition sameType(Operand left, Operand right) {
    if (namesEntity(left) == namesEntity(right)) {
      return same(left.value(), right.value());
    }
    Operand named = namesEntity(left) ? left : right;
    return Condition.typeIn(
        (namesEntity(left) ? right : left).value(),
        context.vocabulary.entity(named.type().targets().get(0)).family());
  }

  private static boolean namesEntity(Operand type) {
    return type.value() instanceof Value.Literal && !type.type().targets().isEmpty();
  }

  /** A two-valued condition that turns unknown where an outer join missed an operand's row. */
  static Condition whenPresent(Condition condition, Operand... operands) {
    Condition present =
        Condition.junction(true, Stream.of(operands).map(Operand::isPresent).toList());
    if (present.equals(Condition.TRUE)) {
      return condition;
    }
    return new Condition.Compare(
        "=",
        Value.when(present, Value.when(condition, Value.ONE, Value.ZERO), Value.NULL),
        Value.ONE);
  }
}
