package io.github.rowsieve.internal.model;

import static java.util.stream.Collectors.joining;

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
 * @param javaType the class of values; for a reference, the entity class; for a composite, that of
 *     its ids
 * @param storage the provider's own description of how such values are bound, if it has one
 * @param targets the entity classes that a composite may name
 */
public record ValueType(
    Kind kind, Class<?> javaType, @Nullable Object storage, List<Class<?>> targets) {
  public static final ValueType UNKNOWN =
      new ValueType(Kind.UNKNOWN, Object.class, null, List.of());
  public static final ValueType BOOLEAN = of(Boolean.class, null);
  public static final ValueType NUMBER = of(BigDecimal.class, null);
  public static final ValueType INTEGER = of(Integer.class, null);
  public static final ValueType STRING = of(String.class, null);
  public static final ValueType DATE = of(LocalDateTime.class, null);
  public static final ValueType INSTANT = of(Instant.class, null);
  public static final ValueType TYPE = new ValueType(Kind.TYPE, Integer.class, null, List.of());

  /** Values of one kind can be compared; for the last four, their classes must be related too. */
  public enum Kind {
    UNKNOWN,
    BOOLEAN,
    NUMBER,
    STRING,
    DATE,
    /** What VALUETYPE gives: one of the {@link TypeTags}. */
    TYPE,
    ENUM,
    REFERENCE,
    /** A reference to one of several unrelated entities: an id, with a tag beside it. */
    COMPOSITE,
    OTHER
  }

  public static ValueType of(Class<?> javaType, @Nullable Object storage) {
    return new ValueType(kindOf(javaType), javaType, storage, List.of());
  }

  public static ValueType reference(Class<?> entity) {
    return new ValueType(Kind.REFERENCE, entity, null, List.of());
  }

  public static ValueType composite(ValueType id, List<Class<?>> targets) {
    return new ValueType(Kind.COMPOSITE, id.javaType, id.storage, List.copyOf(targets));
  }

  /** The type of {@code TYPE(entity)}, which its subclasses match too. */
  public static ValueType typeOf(Class<?> entity) {
    return new ValueType(Kind.TYPE, Integer.class, null, List.of(entity));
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

  public boolean refers() {
    return kind == Kind.REFERENCE || kind == Kind.COMPOSITE;
  }

  /** The type of a composite's ids. */
  public ValueType id() {
    return of(javaType, storage);
  }

  public boolean comparableTo(ValueType other) {
    if (kind != other.kind) {
      return false;
    }
    return switch (kind) {
      case ENUM, REFERENCE, OTHER ->
          javaType.isAssignableFrom(other.javaType) || other.javaType.isAssignableFrom(javaType);
      case COMPOSITE -> id().comparableTo(other.id());
      default -> true;
    };
  }

  /** The type in a rule author's words. */
  public String describe() {
    return switch (kind) {
      case UNKNOWN -> "a value of unknown type";
      case REFERENCE -> "a reference to " + javaType.getSimpleName();
      case COMPOSITE ->
          "a reference to "
              + targets.stream().limit(5).map(Class::getSimpleName).collect(joining(" or "))
              + (targets.size() > 5 ? " or another" : "");
      case ENUM, OTHER -> "a value of " + javaType.getSimpleName();
      default -> "a " + kind.name().toLowerCase(Locale.ROOT);
    };
  }
}
