package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Tests a cached row with no SQL, where Java and the database must agree. Whatever else it meets is
 * unknown, like a null, so a row passes only if it would for any answer of the database's.
 */
final class JavaTest {
  private final CachedRow row;
  private final Model model;
  private final Function<Value.Bound, List<?>> values;

  /** Takes what gives a parameter's values, converted as for binding. */
  JavaTest(CachedRow row, Model model, Function<Value.Bound, List<?>> values) {
    this.row = row;
    this.model = model;
    this.values = values;
  }

  boolean passes(Restriction restriction) {
    if (restriction instanceof Restriction.Junction junction) {
      return junction.isAnd()
          ? junction.operands().stream().allMatch(this::passes)
          : junction.operands().stream().anyMatch(this::passes);
    } else if (restriction instanceof Restriction.OfType ofType) {
      return ofType.types().contains(model.entity(row.entity()));
    }
    return restriction instanceof Restriction.Checked checked
        && model.entity(row.entity()).isA(checked.rule().entity())
        && checked.rule().readsOnlyItsRow()
        && Boolean.TRUE.equals(truth(checked.rule().where()));
  }

  private @Nullable Boolean truth(Condition condition) {
    if (condition instanceof Condition.Constant constant) {
      return constant.holds();
    } else if (condition instanceof Condition.Junction junction) {
      return fold(junction.isAnd(), junction.operands(), this::truth);
    } else if (condition instanceof Condition.Not not) {
      Boolean operand = truth(not.operand());
      return operand == null ? null : !operand;
    } else if (condition instanceof Condition.IsNull isNull) {
      Object value = value(isNull.value());
      return value == CachedRow.UNSURE ? null : value == null;
    } else if (condition instanceof Condition.InElements in) {
      Object value = value(in.value());
      return fold(false, values.apply(in.elements()), element -> compare("=", value, element));
    }
    return condition instanceof Condition.Compare compare
        ? compare(compare.operator(), value(compare.left()), value(compare.right()))
        : null;
  }

  private static <T> @Nullable Boolean fold(
      boolean isAnd, List<T> operands, Function<T, @Nullable Boolean> truth) {
    Boolean result = isAnd;
    for (T operand : operands) {
      Boolean each = truth.apply(operand);
      if (each == null) {
        result = null;
      } else if (each != isAnd) {
        return each;
      }
    }
    return result;
  }

  private @Nullable Object value(Value value) {
    if (value instanceof Value.Column column) {
      return row.value(column.path());
    } else if (value instanceof Value.ForeignKey key) {
      return row.value(key.path());
    } else if (value instanceof Value.Id) {
      return row.id();
    } else if (value instanceof Value.Literal literal) {
      return literal.value();
    } else if (value instanceof Value.Bound bound) {
      return values.apply(bound).get(0);
    }
    return value instanceof Value.Call call && call.function() == Value.Function.WITH_TIME
        ? value(call.arguments().get(0))
        : CachedRow.UNSURE;
  }

  private static @Nullable Boolean compare(
      String operator, @Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return null;
    }
    Integer order = order(comparable(left), comparable(right));
    if (order == null) {
      Boolean same = operator.equals("=") || operator.equals("<>") ? same(left, right) : null;
      return same == null ? null : same == operator.equals("=");
    }
    return order == 0 ? operator.contains("=") : operator.contains(order < 0 ? "<" : ">");
  }

  /** Whether texts that differ are equal depends on the collation. */
  private static @Nullable Boolean same(Object left, Object right) {
    if (left instanceof String) {
      return left.equals(right) ? true : null;
    }
    boolean discrete = left instanceof Boolean || left instanceof Enum<?> || left instanceof UUID;
    return discrete && left.getClass() == right.getClass() ? left.equals(right) : null;
  }

  private static Object comparable(Object value) {
    if (value instanceof Long
        || value instanceof Integer
        || value instanceof Short
        || value instanceof Byte) {
      return BigDecimal.valueOf(((Number) value).longValue());
    }
    return value instanceof LocalDate date ? date.atStartOfDay() : value;
  }

  /** Databases round or cut the fractions of a second. */
  private static @Nullable Integer order(Object left, Object right) {
    if (left instanceof BigDecimal a && right instanceof BigDecimal b) {
      return a.compareTo(b);
    } else if (left.getClass() == right.getClass()
        && (left instanceof LocalDateTime || left instanceof Instant)) {
      Duration gap = Duration.between((Temporal) right, (Temporal) left);
      return gap.isZero() || gap.abs().getSeconds() > 0 ? gap.compareTo(Duration.ZERO) : null;
    }
    return null;
  }
}
