package io.github.rowsieve.hibernate.support;

import jakarta.persistence.AttributeConverter;
import java.math.BigDecimal;
import java.time.LocalDate;

/** Converters for the tests' entities. */
public final class Converters {
  private Converters() {}

  public enum Level {
    OPEN,
    INTERNAL,
    SECRET
  }

  public record Code(String text) {}

  @SuppressWarnings("EnumOrdinal")
  public static class Backwards implements AttributeConverter<Level, Integer> {
    @Override
    public Integer convertToDatabaseColumn(Level value) {
      return value == null ? null : 2 - value.ordinal();
    }

    @Override
    public Level convertToEntityAttribute(Integer stored) {
      return stored == null ? null : Level.values()[2 - stored];
    }
  }

  public static class Cents implements AttributeConverter<BigDecimal, Long> {
    @Override
    public Long convertToDatabaseColumn(BigDecimal value) {
      return value == null ? null : value.movePointRight(2).longValue();
    }

    @Override
    public BigDecimal convertToEntityAttribute(Long stored) {
      return stored == null ? null : BigDecimal.valueOf(stored, 2);
    }
  }

  public static class Negated implements AttributeConverter<Integer, Integer> {
    @Override
    public Integer convertToDatabaseColumn(Integer value) {
      return value == null ? null : -value;
    }

    @Override
    public Integer convertToEntityAttribute(Integer stored) {
      return stored == null ? null : -stored;
    }
  }

  public static class Widened implements AttributeConverter<Integer, Long> {
    @Override
    public Long convertToDatabaseColumn(Integer value) {
      return value == null ? null : value.longValue();
    }

    @Override
    public Integer convertToEntityAttribute(Long stored) {
      return stored == null ? null : stored.intValue();
    }
  }

  public static class Prefixed implements AttributeConverter<String, String> {
    @Override
    public String convertToDatabaseColumn(String value) {
      return value == null ? null : "#" + value;
    }

    @Override
    public String convertToEntityAttribute(String stored) {
      return stored == null ? null : stored.substring(1);
    }
  }

  public static class CodeAsText implements AttributeConverter<Code, String> {
    @Override
    public String convertToDatabaseColumn(Code value) {
      return value == null ? null : value.text();
    }

    @Override
    public Code convertToEntityAttribute(String stored) {
      return stored == null ? null : new Code(stored);
    }
  }

  public static class EpochDay implements AttributeConverter<LocalDate, Long> {
    @Override
    public Long convertToDatabaseColumn(LocalDate value) {
      return value == null ? null : value.toEpochDay();
    }

    @Override
    public LocalDate convertToEntityAttribute(Long stored) {
      return stored == null ? null : LocalDate.ofEpochDay(stored);
    }
  }

  public static class SqlDate implements AttributeConverter<LocalDate, java.sql.Date> {
    @Override
    public java.sql.Date convertToDatabaseColumn(LocalDate value) {
      return value == null ? null : java.sql.Date.valueOf(value);
    }

    @Override
    public LocalDate convertToEntityAttribute(java.sql.Date stored) {
      return stored == null ? null : stored.toLocalDate();
    }
  }
}
