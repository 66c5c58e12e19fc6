package io.github.rowsieve.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** An empty schema for one benchmark, which is dropped afterwards. */
final class Schema implements AutoCloseable {
  static final String NAME = "rowsieve_benchmark";

  final Engine engine;

  /** RowSieve and plain Hibernate share it, so that neither has a luckier server process. */
  final Connection connection;

  private final List<Connection> others = new CopyOnWriteArrayList<>();

  Schema(Engine engine) throws SQLException {
    this.engine = engine;
    connection = engine.connect();
    if (engine != Engine.H2) {
      drop();
      run("create schema " + NAME);
    }
    enter(connection);
  }

  /** One more connection to it. */
  Connection connect() {
    try {
      Connection other = engine.connect();
      others.add(other);
      enter(other);
      return other;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private void enter(Connection to) throws SQLException {
    to.setAutoCommit(true);
    if (engine == Engine.POSTGRESQL) {
      to.setSchema(NAME);
    } else if (engine == Engine.MARIADB) {
      to.setCatalog(NAME);
    }
    to.setAutoCommit(false);
  }

  void run(String... statements) {
    try (Statement statement = connection.createStatement()) {
      connection.setAutoCommit(true);
      for (String sql : statements) {
        statement.execute(sql);
      }
      connection.setAutoCommit(false);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Refreshes the planner's statistics, and clears dead rows away. */
  void tidy(String tables) {
    run(
        switch (engine) {
          case H2 -> "analyze";
          case POSTGRESQL -> "vacuum analyze " + tables;
          case MARIADB -> "analyze table " + tables;
        });
  }

  private void drop() {
    if (engine == Engine.POSTGRESQL) {
      run("drop schema if exists " + NAME + " cascade", "drop role if exists " + NAME);
    } else if (engine == Engine.MARIADB) {
      run("drop schema if exists " + NAME);
    }
  }

  @Override
  public void close() throws SQLException {
    for (Connection other : others) {
      other.close();
    }
    drop();
    connection.close();
  }
}
