package io.github.rowsieve.internal.model;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The type of a value in a rule.
 *
 * @param javaType the class of values; for a reference, the entity class
 * @param storage the provider's own description of how such values are bound, if it has one
 */
public record ValueType(Kind kind, Class<?> javaType, @Nullable Object storage) {
  public static final ValueType UNKNOWN = new ValueType(Kind.UNKNOWN, Object.class, null);
  public static final ValueType BOOLEAN = of(Boolean.class, null);
  public static final ValueType NUMBER = of(BigDecimal.class, null);
  public static final ValueType INTEGER = of(Integer.class, null);
  public static final ValueType STRING = of(String.class, null);
  public static final ValueType DATE = of(LocalDateTime.class, null);

  /** Values of one kind can be compared; for the last three, their classes must be related too. */
  public enum Kind {
    UNKNOWN,
    BOOLEAN,
    NUMBER,
    STRING,
    DATE,
    ENUM,
    REFERENCE,
    OTHER
  }

  public static ValueType of(Class<?> javaType, @Nullable Object storage) {
    return new ValueType(kindOf(javaType), javaType, storage);
  }

  public static ValueType reference(Class<?> entity) {
    return new ValueType(Kind.REFERENCE, entity, null);
  }

  private static Kind kindOf(Class<?> type) {
    if (type == Boolean.class) {
      return Kind.BOOLEAN;
    } else if (Number.class.isAssignableFrom(type)) {
      return Kind.NUMBER;
    } else if (type == String.class || type == Character.class) {
      return Kind.STRING;
    } else if (Date.class.isAssignableFrom(type)
        || List.of(
                LocalDate.class,
                LocalDateTime.class,
                Instant.class,
                OffsetDateTime.class,
                ZonedDateTime.class)
            .contains(type)) {
      return Kind.DATE;
    }
    return type.isEnum() ? Kind.ENUM : Kind.OTHER;
  }

  public boolean is(Kind other) {
    return kind == other;
  }

  public boolean comparableTo(ValueType other) {
    if (kind != other.kind) {
      return false;
    }
    return switch (kind) {
      case ENUM, REFERENCE, OTHER ->
          javaType.isAssignableFrom(other.javaType) || other.javaType.isAssignableFrom(javaType);
      default -> true;
    };
  }

  /** The type in a rule author's words. */
  public String describe() {
    return switch (kind) {
      case UNKNOWN -> "a value of unknown type";
      case REFERENCE -> "a reference to " + javaType.getSimpleName();
      case ENUM, OTHER -> "a value of " + javaType.getSimpleName();
      default -> "a " + kind.name().toLowerCase(Locale.ROOT);
    };
  }
}
