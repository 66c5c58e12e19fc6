package io.github.rowsieve.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/**
 * Sample rows with their indexes. Document {@code n} has partner {@code n % 10,000}, and partner
 * {@code p} belongs to person {@code p % people}. On PostgreSQL, all stands in a schema of its own.
 */
final class Store implements AutoCloseable {
  static final int PARTNERS = 10_000;
  private static final String NAME = "rowsieve_benchmark";

  final Engine engine;
  final int rows;
  final int people;

  /** RowSieve and plain Hibernate share it, so that neither has a luckier server process. */
  final Connection connection;

  private final List<Connection> others = new ArrayList<>();
  private long calls;

  Store(Engine engine, int rows, int people) throws SQLException {
    this.engine = engine;
    this.rows = rows;
    this.people = people;
    connection = engine.connect();
    if (engine == Engine.POSTGRESQL) {
      dropSchema();
      run("create schema " + NAME, "set search_path = " + NAME);
    }
    run(
        "create table document(id bigint primary key, owner bigint not null, partner bigint not null, number bigint not null, amount bigint not null, title varchar(255))",
        "insert into document select x, mod(x, %d), mod(x, %d), x, mod(x, 997), 'Sample document' from %s"
            .formatted(people, PARTNERS, engine.numbers(rows)),
        "create index document_number on document(number)",
        "create index document_owner on document(owner, number)",
        "create index document_partner on document(partner)",
        "create table memo(id bigint primary key, amount bigint not null, title varchar(255))",
        "insert into memo select x, x, 'Sample memo' from " + engine.numbers(PARTNERS));
    createLinks("manager_link", "x");
    createLinks("deputy_link", "x + mod(x / " + people + ", 2)");
    createLinks("auditor_link", "x + 2 * mod(x / " + people + " + 1, 2)");
    tidy();
  }

  private void createLinks(String table, String person) {
    run(
        "create table "
            + table
            + "(id bigint primary key, person bigint not null, partner bigint not null)",
        "insert into %s select x, mod(%s, %d), x from %s"
            .formatted(table, person, people, engine.numbers(PARTNERS)),
        "create unique index " + table + "_person on " + table + "(person, partner)");
  }

  /** Refreshes the planner's statistics, and clears dead rows away. */
  void tidy() {
    run(
        engine == Engine.H2
            ? "analyze"
            : "vacuum analyze document, memo, manager_link, deputy_link, auditor_link");
  }

  /** Another document for each call, and another person's, so that H2 cannot reuse a result. */
  long nextId() {
    return ++calls * 7919 % rows;
  }

  long ownerOf(long id) {
    return id % people;
  }

  /** A connection on which PostgreSQL's own row security applies the rule. */
  Connection underRowSecurity(Rule rule) throws SQLException {
    run(
        "create role " + NAME,
        "grant usage on schema " + NAME + " to " + NAME,
        "grant select on all tables in schema " + NAME + " to " + NAME,
        "alter table document enable row level security",
        "create policy mine on document to " + NAME + " using (" + rule.policy + ")");
    Connection restricted = engine.connect();
    others.add(restricted);
    try (Statement statement = restricted.createStatement()) {
      statement.execute("set search_path = " + NAME + "; set role " + NAME);
    }
    return restricted;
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

  private void dropSchema() {
    run("drop schema if exists " + NAME + " cascade", "drop role if exists " + NAME);
  }

  @Override
  public void close() throws SQLException {
    for (Connection other : others) {
      other.close();
    }
    if (engine == Engine.POSTGRESQL) {
      dropSchema();
    }
    connection.close();
  }
}
