package io.github.rowsieve.hibernate.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Converters;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.JvmZone;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A list gives the same verdict at any length. */
@ExtendWith(JvmZone.class)
class LongListsTest {
  private static final Instant START = Instant.parse("2026-05-01T00:00:00.123456Z");

  /** By attribute, its value number n. The lists hold the odd ones, so they have row 1 alone. */
  private static final Map<String, IntFunction<Object>> VALUES = new LinkedHashMap<>();

  static {
    VALUES.put("padded", n -> "c" + n);
    VALUES.put("lengthy", n -> (n < 9 ? "x".repeat(300) : "") + n);
    VALUES.put("mark", n -> new UUID(0xabcdef0012344321L, n));
    VALUES.put("markAsText", VALUES.get("mark"));
    VALUES.put("markAsBytes", VALUES.get("mark"));
    VALUES.put("fine", n -> BigDecimal.valueOf(n, 6));
    VALUES.put("wide", n -> n / 7.0);
    VALUES.put("narrow", n -> n / 7f);
    VALUES.put("small", n -> (short) (n % 30_000));
    VALUES.put("booked", n -> LocalDate.of(2026, 1, 1).plusDays(n));
    VALUES.put("wall", n -> LocalDateTime.of(2026, 5, 1, 0, 0, 0, 1000).plusSeconds(n));
    VALUES.put("made", n -> START.plusSeconds(n));
    VALUES.put("shifted", n -> START.plusSeconds(n).atOffset(ZoneOffset.ofHours(3)));
    VALUES.put("opens", n -> LocalTime.NOON.plusSeconds(n % 30_000));
    VALUES.put("ordinal", n -> DayOfWeek.of(1 + n % 6));
    VALUES.put("named", VALUES.get("ordinal"));
    VALUES.put("price", n -> BigDecimal.valueOf(n, 2));
    VALUES.put("self", n -> (long) n);
  }

  @RegisterExtension
  static final Database db =
      new Database(em -> Stream.of(1, 2).map(LongListsTest::row).forEach(em::persist), Lot.class)
          .with("hibernate.jdbc.time_zone", "America/New_York");

  @Entity(name = "Lot")
  static class Lot {
    @Id long id;

    @JdbcTypeCode(SqlTypes.CHAR)
    @Column(length = 10)
    String padded;

    @Column(length = 400)
    String lengthy;

    UUID mark;

    @JdbcTypeCode(SqlTypes.CHAR)
    UUID markAsText;

    @JdbcTypeCode(SqlTypes.BINARY)
    UUID markAsBytes;

    @Column(precision = 12, scale = 6)
    BigDecimal fine;

    double wide;
    float narrow;
    short small;
    LocalDate booked;
    LocalDateTime wall;
    Instant made;
    OffsetDateTime shifted;
    LocalTime opens;
    DayOfWeek ordinal;

    @Enumerated(EnumType.STRING)
    DayOfWeek named;

    @Convert(converter = Converters.Cents.class)
    BigDecimal price;

    @ManyToOne Lot self = this;
  }

  private static Lot row(int n) {
    Lot lot = new Lot();
    lot.id = n;
    VALUES.forEach(
        (name, value) -> {
          try {
            if (!name.equals("self")) {
              Lot.class.getDeclaredField(name).set(lot, value.apply(n));
            }
          } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
          }
        });
    return lot;
  }

  @TestFactory
  Stream<DynamicTest> everyTypeKeepsItsVerdict() {
    Policy.Builder policy = Policy.builder();
    for (String name : VALUES.keySet()) {
      policy.allow("Only" + name, Lot.class, name + " IN (&List)");
      policy.allow("Except" + name, Lot.class, "NOT " + name + " IN (&List)");
    }
    db.start(policy);
    return VALUES.keySet().stream().map(name -> dynamicTest(name, () -> verdicts(name)));
  }

  private static void verdicts(String name) {
    for (int size : new int[] {2, 1024, 1025}) {
      List<Object> list = list(name, size);
      assertThat(rows("Only" + name, list)).as("%s in %d", name, size).isEqualTo("1");
      assertThat(rows("Except" + name, list)).as("%s not in %d", name, size).isEqualTo("2");
      list.set(size - 1, null);
      assertThat(rows("Only" + name, list)).as("%s and null in %d", name, size).isEqualTo("1");
      assertThat(rows("Except" + name, list)).as("%s, null, not in %d", name, size).isEmpty();
    }
    if (List.of("padded", "markAsBytes", "made", "named").contains(name)) {
      assertThat(rows("Except" + name, list(name, 100_000))).as(name).isEqualTo("2");
    }
  }

  private static List<Object> list(String name, int size) {
    return new ArrayList<>(
        IntStream.range(0, size).mapToObj(i -> VALUES.get(name).apply(2 * i + 1)).toList());
  }

  private static String rows(String role, List<Object> list) {
    return db.rows(UserAccess.of(role).with("List", list), "select allowed id from Lot");
  }
}
