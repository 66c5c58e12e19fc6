package io.github.rowsieve.benchmarks;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Locale;

/**
 * A database to measure on. The servers are those that {@code test.postgresql.url} and {@code
 * test.mariadb.url} name.
 */
public enum Engine {
  H2,
  POSTGRESQL,
  MARIADB;

  /** Empty if none is given. */
  String url() {
    return this == H2
        ? "jdbc:h2:mem:benchmark"
        : System.getProperty("test." + name().toLowerCase(Locale.ROOT) + ".url", "");
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection(url());
  }

  /** A table of the numbers {@code x} from 0. */
  String numbers(int count) {
    int last = count - 1;
    return switch (this) {
      case H2 -> "system_range(0, " + last + ")";
      case POSTGRESQL -> "generate_series(0::bigint, " + last + ") x";
      case MARIADB -> "(select cast(seq as signed) x from seq_0_to_" + last + ") numbers";
    };
  }

  /** The date that lies some days after the start of 2020. */
  String day(String days) {
    return switch (this) {
      case H2 -> "dateadd(day, " + days + ", date '2020-01-01')";
      case POSTGRESQL -> "date '2020-01-01' + cast(" + days + " as int)";
      case MARIADB -> "date_add('2020-01-01', interval " + days + " day)";
    };
  }
}
