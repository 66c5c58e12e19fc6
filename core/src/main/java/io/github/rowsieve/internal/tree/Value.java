package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A checked value. References appear as ids. */
public sealed interface Value {
  Value NULL = new Literal(null);
  Value TRUE = new Literal(true);
  Value FALSE = new Literal(false);
  Value ZERO = new Literal(BigDecimal.ZERO);
  Value ONE = new Literal(BigDecimal.ONE);

  /** An attribute or a derived table's column. An empty path is a collection's basic element. */
  record Column(Source source, String path) implements Value {}

  /** The id that a reference attribute holds. */
  record ForeignKey(Source source, String path) implements Value {}

  /** The id that a reference to any of several entities holds. */
  record AnyKey(Source source, String path) implements Value {}

  /** The tag of the entity that such a reference names, or with no path of the row's own class. */
  record TypeOf(Source source, String path, List<EntityInfo> possible) implements Value {}

  /** The id of the source's row. */
  record Id(Source source) implements Value {}

  /** A value from the row that has the given id, or NULL if there is none. */
  record Lookup(Source target, Value key, Value result) implements Value {}

  /** A number, a Boolean or NULL. Strings and dates are {@link Bound}. */
  record Literal(@Nullable Object value) implements Value {}

  /** A value that is bound when the statement runs. */
  record Bound(Argument argument, ValueType type) implements Value {}

  /** One of {@code + - * /}. */
  record Arithmetic(String operator, Value left, Value right) implements Value {}

  /** A function call. Date functions take a unit. */
  record Call(Function function, List<Value> arguments, @Nullable Unit unit) implements Value {}

  /** An aggregate; {@code COUNT(*)} has no argument. */
  record Aggregate(Fold fold, boolean distinct, @Nullable Value argument) implements Value {}

  /** One branch of a {@link Case}. */
  record When(Condition condition, Value result) {}

  /** The result of the first branch that holds. */
  record Case(List<When> branches, Value otherwise) implements Value {}

  /** A number rounded to a scale. */
  record Rounded(Value value, int scale) implements Value {}

  /** A time as a timestamp with another zone's digits. It has no {@code from} if it is absolute. */
  record Rezoned(Value value, @Nullable ZoneId from, ZoneId to) implements Value {}

  /**
   * The text, number or Boolean at a path in a JSON document, as text; or else only a number, as a
   * number. Anything else there is NULL.
   */
  record JsonAt(Value document, List<String> path, boolean isNumber) implements Value {}

  /** A subquery's only value. */
  record Scalar(Subquery query) implements Value {}

  /** The scalar functions. */
  enum Function {
    COALESCE,
    CONCAT,
    SUBSTRING,
    LOWER,
    UPPER,
    /** The database's time, with the digits of UTC. It has no argument. */
    NOW,
    AS_TEXT,
    MOD,
    FLOOR,
    DATE_PART,
    START_OF_PERIOD,
    DATE_ADD,
    DATE_DIFFERENCE,
    WITH_TIME,
    NUMBER_OF_TEXT,
    UUID_OF_TEXT,
    UUID_OF_BYTES,
    /** The first text, in the character set of the second. */
    TEXT_LIKE
  }

  /** The aggregate functions. */
  enum Fold {
    COUNT,
    SUM,
    AVG,
    MIN,
    MAX
  }

  /** The units of date functions. */
  enum Unit {
    SECOND,
    MINUTE,
    HOUR,
    DAY,
    DAY_OF_WEEK,
    DAY_OF_YEAR,
    MONTH,
    QUARTER,
    YEAR
  }

  /** Whether it is the same for every row. */
  static boolean isConstant(Value value) {
    return value instanceof Literal || value instanceof Bound;
  }

  /** What the rule's text says this is; null for anything but a literal. */
  static @Nullable Object literalOf(Value value) {
    if (value instanceof Bound bound && bound.argument() instanceof Argument.Constant constant) {
      return constant.value();
    }
    return value instanceof Literal literal ? literal.value() : null;
  }

  static Value number(int number) {
    return new Literal(BigDecimal.valueOf(number));
  }

  static Value coalesce(Value first, Value second) {
    if (first.equals(NULL)) {
      return second;
    }
    return second.equals(NULL) || first instanceof Literal
        ? first
        : new Call(Function.COALESCE, List.of(first, second), null);
  }

  static Value when(Condition condition, Value then, Value otherwise) {
    return choice(List.of(new When(condition, then)), otherwise);
  }

  /** A CASE, less the branches that make no difference. */
  static Value choice(List<When> branches, Value otherwise) {
    List<When> kept = new ArrayList<>();
    for (When branch : branches) {
      if (branch.condition().equals(Condition.TRUE)) {
        return choice(kept, branch.result());
      } else if (!branch.condition().equals(Condition.FALSE)) {
        kept.add(branch);
      }
    }
    return kept.stream()
            .allMatch(branch -> otherwise instanceof Literal && branch.result().equals(otherwise))
        ? otherwise
        : new Case(kept, otherwise);
  }

  /**
   * One value where a condition is true, another where it is false, and NULL where it is unknown.
   */
  static Value byTruth(Condition condition, Value ifTrue, Value ifFalse) {
    return Condition.isTwoValued(condition)
        ? when(condition, ifTrue, ifFalse)
        : choice(
            List.of(new When(condition, ifTrue), new When(Condition.not(condition), ifFalse)),
            NULL);
  }

  static Value truth(Condition condition) {
    return byTruth(condition, TRUE, FALSE);
  }
}
