package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.JvmZone.BERLIN;

import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.JvmZone;
import io.github.rowsieve.hibernate.support.RuleTable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.annotations.TimeZoneStorage;
import org.hibernate.annotations.TimeZoneStorageType;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Dates mean the same however they are stored. In 2026 Berlin's clocks move on 29 March. */
@SuppressWarnings("JavaUtilDate")
@ExtendWith(JvmZone.class)
class TimeZonesTest {
  /** Noon on the day that summer time starts. */
  private static final Instant NOW = Instant.parse("2026-03-29T10:00:00Z");

  @Entity(name = "Visit")
  static class Visit {
    @Id long id;
    Instant made;
    OffsetDateTime shifted;

    @TimeZoneStorage(TimeZoneStorageType.NORMALIZE)
    ZonedDateTime zoned;

    Date legacy;
    LocalDateTime wall;
    LocalDate booked;
    Instant missing;

    /** Only for the second time that the clocks show 2:30 in October. */
    Instant repeated;

    int twelve = 12;
  }

  private static void seed(EntityManager em) {
    List<String> times =
        List.of(
            "2026-01-01T00:30:00",
            "2026-03-28T12:00:00",
            "2026-03-28T23:00:00",
            "2026-07-01T01:15:20.123456");
    for (String time : times) {
      Visit visit = new Visit();
      visit.id = times.indexOf(time) + 1L;
      visit.wall = LocalDateTime.parse(time);
      visit.zoned = visit.wall.atZone(BERLIN);
      visit.made = visit.zoned.toInstant();
      visit.shifted = visit.made.atOffset(ZoneOffset.ofHours(-7));
      visit.legacy = java.sql.Timestamp.from(visit.made);
      visit.booked = visit.wall.toLocalDate();
      visit.repeated = visit.id == 1 ? Instant.parse("2026-10-25T01:30:00Z") : null;
      em.persist(visit);
    }
  }

  private static String each(String lines, String... names) {
    return Stream.of(names).map(name -> lines.replace("$", name)).collect(Collectors.joining());
  }

  abstract static class Scenario {
    abstract Database db();

    private Stream<DynamicTest> rules(String table) {
      return RuleTable.of(
          db(),
          Visit.class,
          user ->
              user.with("Now", NOW)
                  .with("Offset", NOW.atOffset(ZoneOffset.ofHours(5)))
                  .with("Zoned", NOW.atZone(ZoneOffset.UTC))
                  .with("Legacy", Date.from(NOW))
                  .with("Wall", LocalDateTime.of(2026, 3, 29, 12, 0))
                  .with("Day", LocalDate.of(2026, 3, 28))
                  .with("Days", List.of(LocalDate.of(2026, 3, 28)))
                  .with("Twelve", 12),
          table);
    }

    @TestFactory
    Stream<DynamicTest> theCalendarIsTheJvms() {
      return rules(
          each(
              """
              YEAR($) = 2026 AND MONTH($) = 1 AND HOUR($) = 0 AND MINUTE($) = 30 | 1
              DAY($) = 1 AND HOUR($) = 1 AND SECOND($) = 20 AND WEEKDAY($) = 3   | 4
              BEGINOFPERIOD($, QUARTER) = DATETIME(2026, 7, 1)                   | 4
              BEGINOFPERIOD($, DAY) IN (&Days)                                   | 2 3
              BEGINOFPERIOD($, HOUR) = DATETIME(2026, 7, 1, 1, 0, 0)             | 4
              BEGINOFPERIOD($, DAY) = booked                                     | 1 2 3 4
              DATEADD(ENDOFPERIOD($, TENDAYS), SECOND, 1) >= DATETIME(2026, 4, 1) | 2 3 4
              DATEADD($, DAY, 1) = &Now                                          | 2
              DATEDIFF($, &Now, DAY) = 1                                         | 2 3
              DATEDIFF($, &Now, HOUR) = 24                                       | 2
              $ = DATETIME(2026, 3, 28, 12, 0, 0)                                | 2
              $ = DATEADD(&Now, DAY, -1)                                         | 2
              $ IN (SELECT DATETIME(2026, 3, 28, 12, 0, 0))                      | 2
              $ = CASE WHEN id = 2 THEN DATETIME(2026, 3, 28, 12, 0, 0) END      | 2
              """,
              "made",
              "shifted",
              "zoned",
              "legacy",
              "wall"));
    }

    @TestFactory
    Stream<DynamicTest> hoursAreExactOnInstantsAlone() {
      return rules(
          each(
                  """
                  DATEADD($, HOUR, 12) = &Now       | 3
                  $ = DATEADD(&Now, HOUR, -&Twelve) | 3
                  $ = DATEADD(&Now, HOUR, -twelve)  | 3
                  """,
                  "made",
                  "shifted",
                  "zoned",
                  "legacy")
              + """
              DATEADD(DATEADD(made, MINUTE, -570), DAY, 1) = DATEADD(&Now, MINUTE, -510) | 2
              DATEADD(DATEADD(repeated, DAY, -1), DAY, 1) = DATEADD(repeated, HOUR, -1) | 1
              DATEADD(wall, HOUR, 13) = &Wall                                   | 3
              wall = DATEADD(&Wall, HOUR, -13)                                  | 3
              wall = DATEADD(&Wall, HOUR, -1 - twelve)                          | 3
              BEGINOFPERIOD(repeated, HOUR) = DATEADD(repeated, MINUTE, -30)    | 1
              HOUR(repeated) = 2 AND HOUR(DATEADD(repeated, HOUR, -1)) = 2      | 1
              """);
    }

    @TestFactory
    Stream<DynamicTest> aParameterMayBeAnyDate() {
      return rules(
          each(
                  """
                  made = DATEADD(&$, DAY, -1) AND wall = DATEADD(&$, DAY, -1)      | 2
                  booked = DATEADD(BEGINOFPERIOD(&$, DAY), DAY, -1)                | 2 3
                  booked < DATEADD(&$, DAY, -1) AND made > BEGINOFPERIOD(&$, WEEK) | 2 3
                  HOUR(&$) = HOUR(made)                                            | 2
                  """,
                  "Now",
                  "Offset",
                  "Zoned",
                  "Legacy",
                  "Wall")
              + "made BETWEEN &Day AND ENDOFPERIOD(&Day, DAY) | 2 3");
    }

    @TestFactory
    Stream<DynamicTest> columnsThatAreStoredDifferentlyCompare() {
      return rules(
          each(
              """
              made = $ AND wall = $ AND booked < $                           | 1 2 3 4
              $ IN (SELECT V.made FROM Visit AS V WHERE V.id = 4)            | 4
              made IN (SELECT V.$ FROM Visit AS V WHERE V.id = 4 UNION SELECT V.made FROM Visit AS V WHERE V.id = 1) | 1 4
              ISNULL(missing, $) = made                                      | 1 2 3 4
              CASE WHEN id = 3 THEN booked ELSE $ END <= DATEADD(&Now, DAY, -1) | 1 2 3
              """,
              "shifted",
              "zoned",
              "legacy",
              "wall"));
    }
  }

  @Nested
  class ByDefault extends Scenario {
    @RegisterExtension static final Database db = new Database(TimeZonesTest::seed, Visit.class);

    @Override
    Database db() {
      return db;
    }
  }

  @Nested
  class WithAJdbcTimeZone extends Scenario {
    @RegisterExtension
    static final Database db =
        new Database(TimeZonesTest::seed, Visit.class)
            .with("hibernate.jdbc.time_zone", "America/New_York");

    @Override
    Database db() {
      return db;
    }
  }
}
