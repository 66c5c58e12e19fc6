package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;

/**
 * Applies {@link Dates} to operands, on the calendar of the JVM's zone. An instant stays an
 * instant. Java works out the functions of parameters, so that the column that they meet stands
 * bare.
 */
final class DateFunctions {
  private final Context context;

  DateFunctions(Context context) {
    this.context = context;
  }

  /** In 1C every date has a time, so a plain one gets midnight where that matters. */
  Value local(Operand date, boolean withTime) {
    Value value = context.encodings.inZone(date, ZoneId.systemDefault());
    return withTime && isDay(date)
        ? new Value.Call(Value.Function.WITH_TIME, List.of(value), null)
        : value;
  }

  /** BEGINOFPERIOD or ENDOFPERIOD. */
  Operand edge(Operand date, Dates.Period period, boolean end) {
    if (date.value() instanceof Value.Bound bound) {
      return inJava(date, bound, new JavaDates.Edge(period, end));
    }
    boolean withTime = end || period.isWithinADay();
    Value local = local(date, withTime);
    Value edge = end ? Dates.end(local, period) : Dates.start(local, period);
    if (isInstant(date) && period.isWithinADay()) {
      // The hour that comes twice in autumn is two periods, so the date's own offset applies.
      Value utc = utc(date);
      Value offset =
          new Value.Call(Value.Function.DATE_DIFFERENCE, List.of(local, utc), Value.Unit.SECOND);
      return date.with(
          utc.equals(local) ? edge : Dates.add(edge, Dates.Period.SECOND, offset),
          ValueType.INSTANT);
    }
    return result(date, edge, withTime);
  }

  Operand add(Operand date, Dates.Period period, Value amount) {
    Argument fixed = Constants.argument(amount);
    if (date.value() instanceof Value.Bound bound && fixed != null && !hasFraction(fixed)) {
      return inJava(date, bound, new JavaDates.Add(period, fixed));
    } else if (period.isWithinADay() && isInstant(date)) {
      return date.with(Dates.add(utc(date), period, amount), ValueType.INSTANT);
    }
    Value sum = Dates.add(local(date, period.isWithinADay()), period, amount);
    if (period.isWithinADay()
        && date.value() instanceof Value.Bound bound
        && !(bound.argument() instanceof Argument.Constant)
        && !ZoneId.systemDefault().getRules().isFixedOffset()) {
      // Only the parameter's value tells whether it is an instant.
      return date.with(
          Value.when(
              Condition.flag(new Argument.Derived(bound.argument(), new JavaDates.IsInstant())),
              Dates.add(new Value.Bound(bound.argument(), ValueType.INSTANT), period, amount),
              utc(date.with(sum, ValueType.DATE))),
          ValueType.INSTANT);
    }
    return result(date, sum, period.isWithinADay());
  }

  private static boolean hasFraction(Argument amount) {
    return amount instanceof Argument.Calculated sum
        ? hasFraction(sum.left()) || hasFraction(sum.right())
        : amount instanceof Argument.Constant constant
            && constant.value() instanceof BigDecimal number
            && number.stripTrailingZeros().scale() > 0;
  }

  private static Operand inJava(Operand date, Value.Bound bound, Argument.Step step) {
    return date.with(
        new Value.Bound(new Argument.Derived(bound.argument(), step), ValueType.DATE),
        ValueType.DATE);
  }

  private Operand result(Operand date, Value local, boolean withTime) {
    if (isInstant(date)) {
      return date.with(utc(date.with(local, ValueType.DATE)), ValueType.INSTANT);
    }
    return date.with(local, isDay(date) && !withTime ? date.type() : ValueType.DATE);
  }

  private Value utc(Operand date) {
    return context.encodings.inZone(date, ZoneOffset.UTC);
  }

  private boolean isDay(Operand date) {
    return context.encodings.of(date.type()).is(Storage.Encoding.DAY);
  }

  private boolean isInstant(Operand date) {
    Class<?> type = date.type().javaType();
    return !isDay(date) && type != LocalDateTime.class && type != LocalDate.class;
  }
}
