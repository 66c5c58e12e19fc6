package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.Temporal;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Tests rows with no SQL, where Java and the database must agree. Whatever else it meets is
 * unknown, like a null, so a row passes only if it would for any answer of the database's.
 */
public final class JavaJudge {
  private static final List<?> UNSURE = List.of(RowState.UNSURE);
  private static final BigDecimal SAFE_DIFFERENCE = BigDecimal.valueOf(2);
  private static final Duration SAFE_GAP = Duration.ofDays(2);

  private final Restriction whole;
  private final Model model;
  private final Map<Value.Bound, List<?>> values = new HashMap<>();

  /** The same by identity, which saves hashing a parameter's type for each row. */
  private final IdentityHashMap<Value.Bound, List<?>> seen = new IdentityHashMap<>(4);

  JavaJudge(CompiledFilter filter, Model model, Parameters parameters) {
    this.model = model;
    Restriction restriction = filter.restriction();
    try {
      filter
          .parameters()
          .forEach(parameter -> values.put(parameter.bound(), parameter.values(parameters)));
    } catch (Mistake mistake) {
      // The SQL form raises it, with the entity and the right.
      restriction = Restriction.TOTAL;
    }
    this.whole = restriction;
  }

  /** False means that only the database can tell. */
  public boolean passes(RowState row) {
    return passes(whole, row, model.entity(row.entity()));
  }

  private boolean passes(Restriction restriction, RowState row, EntityInfo type) {
    if (restriction instanceof Restriction.Junction junction) {
      return Boolean.TRUE.equals(
          fold(junction.isAnd(), junction.operands(), operand -> passes(operand, row, type)));
    } else if (restriction instanceof Restriction.OfType ofType) {
      return ofType.types().contains(type);
    }
    return restriction instanceof Restriction.Checked checked
        && type.isA(checked.rule().entity())
        && checked.rule().readsOnlyItsRow()
        && Boolean.TRUE.equals(truth(checked.rule().where(), row));
  }

  private List<?> valuesOf(Value.Bound bound) {
    return seen.computeIfAbsent(bound, unused -> values.getOrDefault(bound, UNSURE));
  }

  private @Nullable Boolean truth(Condition condition, RowState row) {
    if (condition instanceof Condition.Constant constant) {
      return constant.holds();
    } else if (condition instanceof Condition.Junction junction) {
      return fold(junction.isAnd(), junction.operands(), operand -> truth(operand, row));
    } else if (condition instanceof Condition.Not not) {
      Boolean operand = truth(not.operand(), row);
      return operand == null ? null : !operand;
    } else if (condition instanceof Condition.IsNull isNull) {
      Object value = value(isNull.value(), row);
      return value == RowState.UNSURE ? null : value == null;
    } else if (condition instanceof Condition.InElements in) {
      Object value = value(in.value(), row);
      return fold(false, valuesOf(in.elements()), element -> compare("=", value, element));
    }
    return condition instanceof Condition.Compare compare
        ? compare(compare.operator(), value(compare.left(), row), value(compare.right(), row))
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

  private @Nullable Object value(Value value, RowState row) {
    if (value instanceof Value.Column column) {
      return row.value(column.path(), model.plainColumns());
    } else if (value instanceof Value.ForeignKey key) {
      return row.value(key.path(), model.plainColumns());
    } else if (value instanceof Value.Id) {
      return row.plainId();
    } else if (value instanceof Value.Literal literal) {
      return literal.value();
    } else if (value instanceof Value.Bound bound) {
      return valuesOf(bound).get(0);
    }
    return value instanceof Value.Call call && call.function() == Value.Function.WITH_TIME
        ? value(call.arguments().get(0), row)
        : RowState.UNSURE;
  }

  private static @Nullable Boolean compare(
      String operator, @Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return null;
    }
    Integer order =
        left instanceof LocalDate a && right instanceof LocalDate b
            ? Integer.valueOf(a.compareTo(b))
            : order(comparable(left), comparable(right));
    if (order == null) {
      Boolean same = (operator.equals("=") || operator.equals("<>")) ? same(left, right) : null;
      return same == null ? null : (same == operator.equals("="));
    }
    return order == 0 ? operator.contains("=") : operator.contains(order < 0 ? "<" : ">");
  }

  /** Whether texts that differ are equal depends on the collation. */
  private static @Nullable Boolean same(Object left, Object right) {
    if (left instanceof String) {
      return left.equals(right) ? true : null;
    }
    boolean discrete = left instanceof Boolean || left instanceof Enum<?> || left instanceof UUID;
    return (discrete && left.getClass() == right.getClass()) ? left.equals(right) : null;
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

  /**
   * A column may be coarser than its mapping says, and the driver moves a time that summer time
   * skips. So fractions and times decide only if they are too far apart for that to matter.
   */
  private static @Nullable Integer order(Object left, Object right) {
    if (left instanceof BigDecimal a && right instanceof BigDecimal b) {
      return ((isWhole(a) && isWhole(b)) || a.subtract(b).abs().compareTo(SAFE_DIFFERENCE) >= 0)
          ? a.compareTo(b)
          : null;
    } else if (left.getClass() == right.getClass()
        && (left instanceof LocalDateTime || left instanceof Instant)) {
      Duration gap = Duration.between((Temporal) right, (Temporal) left);
      return gap.abs().compareTo(SAFE_GAP) >= 0 ? gap.compareTo(Duration.ZERO) : null;
    }
    return null;
  }

  private static boolean isWhole(BigDecimal number) {
    return number.scale() <= 0 || number.stripTrailingZeros().scale() <= 0;
  }
}
