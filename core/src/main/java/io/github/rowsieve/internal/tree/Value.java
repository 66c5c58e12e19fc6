package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.ValueType;
import java.math.BigDecimal;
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

  /** A string cut to a length. */
  record Prefix(Value value, int length) implements Value {}

  /** A subquery's only value. */
  record Scalar(Subquery query) implements Value {}

  /** The scalar functions. */
  enum Function {
    COALESCE,
    CONCAT,
    DATE_PART,
    START_OF_PERIOD,
    DATE_ADD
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
    MONTH,
    QUARTER,
    YEAR
  }

  static Value when(Condition condition, Value then, Value otherwise) {
    if (condition instanceof Condition.Constant constant) {
      return constant.holds() ? then : otherwise;
    }
    return new Case(List.of(new When(condition, then)), otherwise);
  }
}
