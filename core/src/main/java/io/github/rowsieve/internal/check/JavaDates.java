package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Argument;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What {@link DateFunctions} writes as SQL, for the values of parameters and literals. */
final class JavaDates {
  private JavaDates() {}

  /** DATEADD. */
  record Add(Dates.Period period, Argument amount) implements Argument.Step {
    @Override
    public @Nullable Object apply(Object date, Argument source, Parameters parameters) {
      Object given = amount.read(parameters);
      if (given == null) {
        return null;
      } else if (Conversions.convert(given, Long.class) instanceof Long count) {
        return move(date, source, period, local -> add(local, period, count));
      }
      throw Argument.misfit(amount, "a whole number", given);
    }
  }

  /** BEGINOFPERIOD or ENDOFPERIOD. */
  record Edge(Dates.Period period, boolean end) implements Argument.Step {
    @Override
    public Object apply(Object date, Argument source, Parameters parameters) {
      return move(date, source, period, local -> end ? last(local, period) : start(local, period));
    }
  }

  /** Whether a date is a point in time, as opposed to the reading of a clock. */
  record IsInstant() implements Argument.Step {
    @Override
    public Boolean apply(Object date, Argument source, Parameters parameters) {
      return Conversions.instant(date) != null;
    }
  }

  private static Object move(
      Object date, Argument source, Dates.Period period, UnaryOperator<LocalDateTime> move) {
    try {
      if (!(Conversions.convert(date, LocalDateTime.class) instanceof LocalDateTime local)) {
        throw Argument.misfit(source, "a date", date);
      }
      Instant instant = Conversions.instant(date);
      LocalDateTime moved = move.apply(local);
      if (instant == null) {
        return moved;
      }
      return period.isWithinADay()
          ? instant.plus(Duration.between(local, moved))
          : moved.atZone(ZoneId.systemDefault()).toInstant();
    } catch (DateTimeException | ArithmeticException tooFar) {
      throw new Mistake(
          new Problem("a date function of " + source.describe() + " leaves the calendar", ""));
    }
  }

  private static LocalDateTime add(LocalDateTime date, Dates.Period period, long count) {
    return date.plus(Math.multiplyExact(count, period.units()), unit(period));
  }

  private static ChronoUnit unit(Dates.Period period) {
    return ChronoUnit.valueOf(period.unit().name() + "S");
  }

  private static LocalDateTime start(LocalDateTime date, Dates.Period period) {
    LocalDate day = date.toLocalDate();
    return switch (period) {
      case SECOND, MINUTE, HOUR, DAY -> date.truncatedTo(unit(period));
      case WEEK -> day.with(DayOfWeek.MONDAY).atStartOfDay();
      case TENDAYS ->
          day.withDayOfMonth(Math.min(2, (day.getDayOfMonth() - 1) / 10) * 10 + 1).atStartOfDay();
      case MONTH, QUARTER, HALFYEAR ->
          day.withDayOfMonth(1)
              .minusMonths((day.getMonthValue() - 1) % period.units())
              .atStartOfDay();
      case YEAR -> day.withDayOfYear(1).atStartOfDay();
    };
  }

  /** The period's last second, like {@link Dates#end}. */
  private static LocalDateTime last(LocalDateTime date, Dates.Period period) {
    Dates.Period whole =
        period == Dates.Period.TENDAYS && date.getDayOfMonth() > 20 ? Dates.Period.MONTH : period;
    return add(start(date, whole), whole, 1).minusSeconds(1);
  }
}
