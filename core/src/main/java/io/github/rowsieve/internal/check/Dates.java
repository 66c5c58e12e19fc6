package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** 1C's date functions, built from the few that every database computes alike. */
final class Dates {
  private Dates() {}

  /** What a date function returns or counts in. */
  enum Period {
    SECOND("Секунда"),
    MINUTE("Минута"),
    HOUR("Час"),
    DAY("День"),
    WEEK("Неделя"),
    TENDAYS("Декада"),
    MONTH("Месяц"),
    QUARTER("Квартал"),
    HALFYEAR("Полугодие"),
    YEAR("Год");

    private final String russian;

    Period(String russian) {
      this.russian = russian;
    }

    static @Nullable Period named(String word) {
      return Stream.of(values())
          .filter(p -> Names.same(p.name(), word) || Names.same(p.russian, word))
          .findFirst()
          .orElse(null);
    }

    boolean isWithinADay() {
      return compareTo(DAY) < 0;
    }

    Value.Unit unit() {
      return switch (this) {
        case WEEK, TENDAYS -> Value.Unit.DAY;
        case QUARTER, HALFYEAR -> Value.Unit.MONTH;
        default -> Value.Unit.valueOf(name());
      };
    }

    int units() {
      return switch (this) {
        case WEEK -> 7;
        case TENDAYS -> 10;
        case QUARTER -> 3;
        case HALFYEAR -> 6;
        default -> 1;
      };
    }
  }

  /** Weeks start on Monday, and the first of a year is the one with 1 January. */
  static Value part(Value date, Period period) {
    if (period != Period.WEEK) {
      return part(date, period == Period.QUARTER ? Value.Unit.QUARTER : period.unit());
    }
    Value days = plus(minus(dayOfYear(date), weekday(date)), Value.number(13));
    return call(Value.Function.FLOOR, null, new Value.Arithmetic("/", days, Value.number(7)));
  }

  private static Value part(Value date, Value.Unit unit) {
    return call(Value.Function.DATE_PART, unit, date);
  }

  static Value dayOfYear(Value date) {
    return part(date, Value.Unit.DAY_OF_YEAR);
  }

  /** From 1 for Monday, where HQL starts with Sunday. */
  static Value weekday(Value date) {
    return plus(mod(plus(part(date, Value.Unit.DAY_OF_WEEK), Value.number(5)), 7), Value.ONE);
  }

  static Value start(Value date, Period period) {
    return switch (period) {
      case WEEK -> add(start(date, Period.DAY), Period.DAY, minus(Value.ONE, weekday(date)));
      case TENDAYS ->
          add(
              start(date, Period.MONTH),
              Period.DAY,
              Value.when(
                  dayAfter(date, 20),
                  Value.number(20),
                  Value.when(dayAfter(date, 10), Value.number(10), Value.ZERO)));
      case QUARTER, HALFYEAR ->
          add(
              start(date, Period.MONTH),
              Period.MONTH,
              minus(Value.ZERO, mod(minus(part(date, Period.MONTH), Value.ONE), period.units())));
      default -> call(Value.Function.START_OF_PERIOD, period.unit(), date);
    };
  }

  /** The period's last second. A month's third ten days last until its end. */
  static Value end(Value date, Period period) {
    Value next = add(start(date, period), period, Value.ONE);
    if (period == Period.TENDAYS) {
      next =
          Value.when(
              dayAfter(date, 20), add(start(date, Period.MONTH), Period.MONTH, Value.ONE), next);
    }
    return add(next, Period.SECOND, Value.number(-1));
  }

  static Value add(Value date, Period period, Value amount) {
    return call(
        Value.Function.DATE_ADD,
        period.unit(),
        date,
        period.units() == 1 ? amount : times(amount, period.units()));
  }

  /**
   * How many starts of a period lie between two dates; null for periods that 1C does not count in.
   */
  static @Nullable Value difference(Value from, Value to, Period period) {
    Value years = minus(part(to, Period.YEAR), part(from, Period.YEAR));
    return switch (period) {
      case YEAR -> years;
      case QUARTER, MONTH ->
          plus(times(years, 12 / period.units()), minus(part(to, period), part(from, period)));
      case WEEK, TENDAYS, HALFYEAR -> null;
      default ->
          call(
              Value.Function.DATE_DIFFERENCE,
              period.unit(),
              start(from, period),
              start(to, period));
    };
  }

  private static Condition dayAfter(Value date, int day) {
    return new Condition.Compare(">", part(date, Period.DAY), Value.number(day));
  }

  private static Value call(
      Value.Function function, Value.@Nullable Unit unit, Value... arguments) {
    return new Value.Call(function, List.of(arguments), unit);
  }

  private static Value mod(Value value, int divisor) {
    return call(Value.Function.MOD, null, value, Value.number(divisor));
  }

  private static Value plus(Value left, Value right) {
    return new Value.Arithmetic("+", left, right);
  }

  private static Value minus(Value left, Value right) {
    return new Value.Arithmetic("-", left, right);
  }

  private static Value times(Value value, int factor) {
    return new Value.Arithmetic("*", value, Value.number(factor));
  }
}
