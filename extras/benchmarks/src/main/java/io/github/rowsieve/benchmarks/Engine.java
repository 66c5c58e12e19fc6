package io.github.rowsieve.benchmarks;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

/** A database to measure on. PostgreSQL is the one that {@code test.postgresql.url} names. */
public enum Engine {
  H2,
  POSTGRESQL;

  static String postgresqlUrl() {
    return System.getProperty("test.postgresql.url", "");
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection(this == H2 ? "jdbc:h2:mem:benchmark" : postgresqlUrl());
  }

  /** A table of the numbers {@code x} from 0. */
  String numbers(int count) {
    return this == H2
        ? "system_range(0, " + (count - 1) + ")"
        : "generate_series(0::bigint, " + (count - 1) + ") x";
  }
}
