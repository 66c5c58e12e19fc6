package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.jspecify.annotations.Nullable;

/**
 * What a converter does to sample values. Many only change the class, as from {@code LocalDate} to
 * {@code java.sql.Date}, and SQL may compute with those columns.
 *
 * @param keepsValues whether the column holds the value that the attribute shows
 * @param keepsOrder whether a greater value is stored as a greater one
 */
record ConverterProbe(boolean keepsValues, boolean keepsOrder) {
  private static final List<BigDecimal> NUMBERS =
      Stream.of("-10", "-2", "0", "1", "1.25", "2", "9", "10", "11", "100", "1000", "1234567")
          .map(BigDecimal::new)
          .toList();
  private static final List<String> TEXTS = List.of("1", "2", "A", "Ab 1", "B", "Ba", "N", "Z");
  private static final List<LocalDate> DAYS =
      Stream.of("1999-12-31", "2026-01-09", "2026-01-10", "2026-07-01", "2026-10-01", "2027-01-01")
          .map(LocalDate::parse)
          .toList();

  static ConverterProbe of(ValueType type, JdbcMapping mapping) {
    List<?> samples =
        switch (type.kind()) {
          case NUMBER -> NUMBERS;
          case STRING -> TEXTS;
          case DATE -> DAYS;
          default -> List.of();
        };
    if (samples.isEmpty()) {
      // A class of the application's has no order but the stored one.
      return new ConverterProbe(false, true);
    }
    List<?> fitting =
        samples.stream()
            .flatMap(sample -> Stream.ofNullable(Conversions.convert(sample, type.javaType())))
            .toList();
    List<?> stored = stored(fitting, mapping).stream().filter(Objects::nonNull).toList();
    boolean enough = stored.size() > 1;
    return new ConverterProbe(
        enough && stored.stream().allMatch(value -> isShownAsStored(value, type, mapping)),
        enough && ascend(stored));
  }

  /** With null for a value that the converter rejects. */
  static List<?> stored(List<?> values, JdbcMapping mapping) {
    List<@Nullable Object> stored = new ArrayList<>();
    for (Object value : values) {
      try {
        stored.add(mapping.convertToRelationalValue(value));
      } catch (RuntimeException rejected) {
        stored.add(null);
      }
    }
    return stored;
  }

  private static boolean isShownAsStored(Object stored, ValueType type, JdbcMapping mapping) {
    try {
      Object raw = Conversions.convert(stored, type.javaType());
      return raw != null && Conversions.equal(raw, mapping.convertToDomainValue(stored));
    } catch (RuntimeException rejected) {
      return false;
    }
  }

  /** Neighbours may be equal, since a converter may round. */
  @SuppressWarnings("unchecked")
  static boolean ascend(List<?> stored) {
    for (int i = 1; i < stored.size(); i++) {
      if (!(stored.get(i - 1) instanceof Comparable<?> before)
          || !before.getClass().isInstance(stored.get(i))
          || ((Comparable<Object>) before).compareTo(stored.get(i)) > 0) {
        return false;
      }
    }
    return true;
  }
}
