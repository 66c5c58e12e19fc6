package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Checks COUNT, SUM, AVG, MIN and MAX. */
final class Aggregates {
  /** More than twice any long, so that {@code tag * SPAN + id} sorts by tag and then by id. */
  private static final Value SPAN = new Value.Literal(BigDecimal.TEN.pow(20));

  private final Context context;
  private final Scope scope;

  Aggregates(Context context, Scope scope) {
    this.context = context;
    this.scope = scope;
  }

  /** {@code COUNT(*)} has no argument. */
  Operand check(Expr.Call call, Value.Fold fold, @Nullable Expr written) {
    if (!scope.aggregatesAllowed) {
      throw context.mistake(
          call.at(),
          call.name()
              + " may stand only in a subquery's select list, HAVING or ORDER BY, and not inside another aggregate");
    }
    scope.aggregateCount++;
    if (written == null) {
      return new Operand(call.at(), of(fold, false, null), ValueType.NUMBER);
    }
    int before = scope.ungrouped.size();
    scope.aggregatesAllowed = false;
    Operand argument;
    try {
      argument = context.values.check(written, scope).placedAt(call.at());
    } finally {
      scope.aggregatesAllowed = true;
    }
    scope.ungrouped.subList(before, scope.ungrouped.size()).clear();
    return switch (fold) {
      case MIN, MAX ->
          extreme(fold, context.encodings.ordered(context.types.requireKnown(argument)));
      case COUNT ->
          new Operand(
              call.at(),
              count(call.distinct(), context.types.requireKnown(argument)),
              ValueType.NUMBER);
      case SUM, AVG ->
          new Operand(
              call.at(),
              of(fold, call.distinct(), context.types.plain(argument, ValueType.NUMBER)),
              ValueType.NUMBER);
    };
  }

  /** A composite counts once it has a type, as 1C's empty references do. */
  private Value count(boolean distinct, Operand argument) {
    if (!argument.isComposite() || !distinct) {
      return of(
          Value.Fold.COUNT, distinct, argument.isComposite() ? argument.tag() : argument.value());
    }
    Value sum =
        of(
            Value.Fold.COUNT,
            true,
            Value.when(Condition.isNull(argument.value()), argument.tag(), Value.NULL));
    for (EntityInfo root : context.composites.roots(argument.type())) {
      Value id =
          Value.when(Condition.typeIn(argument.tag(), root.family()), argument.value(), Value.NULL);
      sum = new Value.Arithmetic("+", sum, of(Value.Fold.COUNT, true, id));
    }
    return sum;
  }

  private Operand extreme(Value.Fold fold, Operand argument) {
    if (!argument.type().refers()) {
      return new Operand(
          argument.at(), extreme(fold, argument.value(), argument.type()), argument.type());
    }
    Value id = of(fold, false, argument.value());
    Value tag = Value.NULL;
    if (argument.isComposite()) {
      if (!argument.type().id().is(ValueType.Kind.NUMBER)) {
        throw context.mistake(
            argument.at(),
            fold + " over a reference of several types needs ids that are numbers",
            "CAST it to one entity first.");
      }
      Value filled = Value.when(Condition.isNotNull(argument.value()), argument.tag(), Value.NULL);
      tag = of(fold, false, filled);
      Value both =
          new Value.Arithmetic("+", new Value.Arithmetic("*", SPAN, filled), argument.value());
      id = new Value.Arithmetic("-", of(fold, false, both), new Value.Arithmetic("*", SPAN, tag));
    }
    if (fold == Value.Fold.MIN) {
      // The empty reference sorts lowest, while SQL's MIN skips it.
      Condition noneEmpty =
          new Condition.Compare(
              "=",
              of(Value.Fold.COUNT, false, argument.value()),
              of(Value.Fold.COUNT, false, argument.presence()));
      id = Value.when(noneEmpty, id, Value.NULL);
      tag = Value.when(noneEmpty, tag, Value.NULL);
    }
    return new Operand(
        argument.at(),
        id,
        argument.type(),
        of(Value.Fold.MAX, false, argument.presence()),
        true,
        tag);
  }

  private Value extreme(Value.Fold fold, Value value, ValueType type) {
    if (!type.is(ValueType.Kind.BOOLEAN)) {
      return of(fold, false, value);
    }
    // Not every database orders booleans.
    Value number = Value.byTruth(Condition.isTrue(value), Value.ONE, Value.ZERO);
    return Value.truth(new Condition.Compare("=", of(fold, false, number), Value.ONE));
  }

  /**
   * An item of GROUP BY, as the select list may read it. Databases do not know a computed one again
   * once it holds a parameter or a subquery, but in its group it is its own maximum.
   */
  Operand ofGroup(Operand item) {
    boolean plain =
        item.value() instanceof Value.Column
            || item.value() instanceof Value.ForeignKey
            || item.value() instanceof Value.Id;
    Operand read =
        !plain && item.type().is(ValueType.Kind.BOOLEAN) ? context.encodings.plain(item) : item;
    return read.with(
            plain ? read.value() : extreme(Value.Fold.MAX, read.value(), read.type()), read.type())
        .withTag(Value.isConstant(item.tag()) ? item.tag() : of(Value.Fold.MAX, false, item.tag()))
        .withPresence(
            Value.isConstant(item.presence())
                ? item.presence()
                : of(Value.Fold.MAX, false, item.presence()));
  }

  private Value of(Value.Fold fold, boolean distinct, @Nullable Value argument) {
    return scope.aroundAggregate.apply(new Value.Aggregate(fold, distinct, argument));
  }
}
