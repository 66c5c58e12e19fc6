package io.github.rowsieve.internal.model;

import java.math.BigDecimal;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.util.Collection;
import java.util.Date;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Brings a value to the class that a column expects, where that loses nothing. */
public final class Conversions {
  private Conversions() {}

  /** Returns the value as the given class, or null if it is not such a value. */
  public static @Nullable Object convert(Object value, Class<?> target) {
    if (target.isInstance(value)) {
      return value;
    } else if (value instanceof Number number) {
      BigDecimal decimal = decimal(number);
      return decimal == null ? null : number(decimal, target);
    } else if (value instanceof LocalDate date) {
      return dateTime(date.atStartOfDay(), target);
    } else if (value instanceof LocalDateTime dateTime) {
      return dateTime(dateTime, target);
    } else if (value instanceof Date date && Date.class.isAssignableFrom(target)) {
      return date;
    } else if (value instanceof java.sql.Date date) {
      return dateTime(date.toLocalDate().atStartOfDay(), target);
    } else if (value instanceof String text && target == Character.class && text.length() == 1) {
      return text.charAt(0);
    }
    Instant instant = instant(value);
    if (instant != null) {
      return instant(instant, target);
    }
    return (value instanceof Character && target == String.class) ? value.toString() : null;
  }

  /** The point in time that a value is; null for a date with no zone, and for anything else. */
  public static @Nullable Instant instant(Object value) {
    if (value instanceof Instant
        || value instanceof OffsetDateTime
        || value instanceof ZonedDateTime) {
      return Instant.from((TemporalAccessor) value);
    }
    return value instanceof Date date && !(date instanceof java.sql.Date || date instanceof Time)
        ? date.toInstant()
        : null;
  }

  private static @Nullable Object instant(Instant instant, Class<?> target) {
    try {
      ZonedDateTime zoned = instant.atZone(ZoneId.systemDefault());
      return switch (target.getName()) {
        case "java.time.Instant" -> instant;
        case "java.time.OffsetDateTime" -> zoned.toOffsetDateTime();
        case "java.time.ZonedDateTime" -> zoned;
        case "java.util.Date", "java.sql.Timestamp" -> Timestamp.from(instant);
        default -> dateTime(zoned.toLocalDateTime(), target);
      };
    } catch (DateTimeException | IllegalArgumentException outOfRange) {
      return null;
    }
  }

  /** Equality in which numbers of different classes compare by value. */
  public static boolean equal(@Nullable Object left, @Nullable Object right) {
    BigDecimal a = left instanceof Number number ? decimal(number) : null;
    BigDecimal b = right instanceof Number number ? decimal(number) : null;
    return (a != null && b != null) ? a.compareTo(b) == 0 : Objects.equals(left, right);
  }

  /** Names a value's type, and never the value. */
  public static String describe(@Nullable Object value) {
    if (value == null) {
      return "null";
    }
    return value instanceof Collection
        ? "a collection"
        : "of type " + value.getClass().getSimpleName();
  }

  private static @Nullable BigDecimal decimal(Number number) {
    try {
      return new BigDecimal(number.toString());
    } catch (NumberFormatException notFinite) {
      return null;
    }
  }

  private static @Nullable Object number(BigDecimal number, Class<?> target) {
    try {
      return switch (target.getName()) {
        case "java.lang.Long" -> number.longValueExact();
        case "java.lang.Integer" -> number.intValueExact();
        case "java.lang.Short" -> number.shortValueExact();
        case "java.lang.Byte" -> number.byteValueExact();
        case "java.lang.Double" -> number.doubleValue();
        case "java.lang.Float" -> number.floatValue();
        case "java.math.BigInteger" -> number.toBigIntegerExact();
        case "java.math.BigDecimal" -> number;
        default -> null;
      };
    } catch (ArithmeticException lossy) {
      return null;
    }
  }

  /** A time with no zone is taken in the JVM's zone, as JDBC does. */
  private static @Nullable Object dateTime(LocalDateTime time, Class<?> target) {
    ZonedDateTime zoned = time.atZone(ZoneId.systemDefault());
    boolean midnight = time.toLocalTime().equals(LocalTime.MIDNIGHT);
    return switch (target.getName()) {
      case "java.time.LocalDateTime" -> time;
      case "java.time.LocalDate" -> midnight ? time.toLocalDate() : null;
      case "java.sql.Date" -> midnight ? java.sql.Date.valueOf(time.toLocalDate()) : null;
      case "java.time.Instant" -> zoned.toInstant();
      case "java.time.OffsetDateTime" -> zoned.toOffsetDateTime();
      case "java.time.ZonedDateTime" -> zoned;
      case "java.util.Date", "java.sql.Timestamp" -> Timestamp.valueOf(time);
      default -> null;
    };
  }
}
