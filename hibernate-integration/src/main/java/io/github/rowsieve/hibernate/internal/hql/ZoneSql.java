package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Value;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Writes the SQL that moves a time to another zone. The offsets come from Java, so the result needs
 * no zone tables in the database and does not depend on the connection's zone.
 */
final class ZoneSql {
  /** From here on a zone keeps its last offset. */
  private static final Instant HORIZON = Instant.parse("2100-01-01T00:00:00Z");

  private final DatabaseProduct product;

  ZoneSql(DatabaseProduct product) {
    this.product = product;
  }

  /** SQL in which each {@code ?} stands for the time. */
  String template(Value.Rezoned time) {
    if (product == DatabaseProduct.OTHER) {
      throw new Mistake(
          new Problem(
              "this rule must move a time to another zone, which takes H2, PostgreSQL, MariaDB or MySQL",
              "Compare the field itself with a parameter."));
    }
    ZoneId from = time.from();
    return shifted(from == null ? absoluteInUtc("?") : shifted("?", from, true), time.to(), false);
  }

  /**
   * The database's time with the digits of UTC. PostgreSQL's own would stand still for a whole
   * transaction.
   */
  String now() {
    return switch (product) {
      case H2 -> absoluteInUtc("current_timestamp");
      case POSTGRESQL -> "(statement_timestamp() at time zone 'UTC')";
      case MARIADB -> "utc_timestamp(6)";
      case OTHER ->
          throw new Mistake(
              new Problem(
                  "NOW() takes H2, PostgreSQL, MariaDB or MySQL", "Pass the time as a parameter."));
    };
  }

  /** Both forms are right too where an {@code Instant} has a column with no zone. */
  private String absoluteInUtc(String time) {
    return product == DatabaseProduct.H2
        ? "(cast('1970-01-01' as timestamp(9))+extract(epoch from "
            + time
            + ")*interval '1' second)"
        : "(timestamp 'epoch'+(" + time + "-'epoch'))";
  }

  /** H2 runs on Java's own zones. It would parse a long CASE for minutes once that is nested. */
  private String shiftedInH2(String time, ZoneId zone, boolean toUtc) {
    String absolute =
        "cast(cast(%s as varchar)||' %s' as timestamp(9) with time zone)"
            .formatted(time, toUtc ? zone.getId() : "UTC");
    if (!toUtc) {
      return "cast(regexp_replace(cast(%s at time zone '%s' as varchar),'[+-][0-9:]*$','') as timestamp(9))"
          .formatted(absolute, zone.getId());
    }
    // H2 moves a skipped time back, and Java forward. The way back shows by how much.
    String utc = absoluteInUtc(absolute);
    return plus(utc, "datediff(second," + shiftedInH2(utc, zone, false) + "," + time + ")");
  }

  private String shifted(String time, ZoneId zone, boolean toUtc) {
    ZoneRules rules = zone.getRules();
    int sign = toUtc ? -1 : 1;
    List<Long> starts = new ArrayList<>();
    List<Integer> offsets = new ArrayList<>();
    Instant first = LocalDateTime.of(1, 1, 1, 0, 0).toInstant(ZoneOffset.UTC);
    offsets.add(sign * rules.getOffset(first).getTotalSeconds());
    for (ZoneOffsetTransition change = rules.nextTransition(first);
        change != null && change.getInstant().isBefore(HORIZON);
        change = rules.nextTransition(change.getInstant())) {
      int after = change.getOffsetAfter().getTotalSeconds();
      // As in java.time, a skipped or repeated local time has the offset from before the change.
      int local = Math.max(change.getOffsetBefore().getTotalSeconds(), after);
      starts.add(change.toEpochSecond() + (toUtc ? local : 0));
      offsets.add(sign * after);
    }
    if (starts.isEmpty()) {
      return offsets.get(0) == 0 ? time : plus(time, offsets.get(0).toString());
    }
    return product == DatabaseProduct.H2
        ? shiftedInH2(time, zone, toUtc)
        : plus(time, offset(time, starts, offsets));
  }

  private String plus(String time, String seconds) {
    return product == DatabaseProduct.POSTGRESQL
        ? "(" + time + "+(" + seconds + ")*interval '1 second')"
        : "timestampadd(second," + seconds + "," + time + ")";
  }

  /** There is one offset more than starts. Each form names the time once. */
  private String offset(String time, List<Long> starts, List<Integer> offsets) {
    if (product == DatabaseProduct.POSTGRESQL) {
      return "(cast('{%s}' as integer[]))[1+width_bucket(extract(epoch from %s),cast('{%s}' as numeric[]))]"
          .formatted(list(offsets), time, list(starts));
    }
    // TO_SECONDS counts from the year 0, and drops the fraction.
    return "cast(elt(1+interval(to_seconds(%s)-62167219200,%s),%s) as signed)"
        .formatted(time, list(starts), list(offsets));
  }

  private static String list(List<?> numbers) {
    return numbers.stream().map(Object::toString).collect(Collectors.joining(","));
  }
}
