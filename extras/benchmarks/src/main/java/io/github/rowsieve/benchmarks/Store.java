package io.github.rowsieve.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * Sample rows with their indexes. Document {@code n} has partner {@code n % 10,000}, and partner
 * {@code p} belongs to person {@code p % people}.
 */
final class Store implements AutoCloseable {
  static final int PARTNERS = 10_000;
  private static final String NAME = Schema.NAME;

  final Engine engine;
  final int rows;
  final int people;

  final Schema schema;
  final Connection connection;
  private long calls;

  Store(Engine engine, int rows, int people) throws SQLException {
    this.engine = engine;
    this.rows = rows;
    this.people = people;
    schema = new Schema(engine);
    connection = schema.connection;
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
    String round = "(x - mod(x, %1$d)) / %1$d".formatted(people);
    createLinks("deputy_link", "x + mod(" + round + ", 2)");
    createLinks("auditor_link", "x + 2 * mod(" + round + " + 1, 2)");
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
    schema.tidy("document, memo, manager_link, deputy_link, auditor_link");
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
    Connection restricted = schema.connect();
    try (Statement statement = restricted.createStatement()) {
      statement.execute("set role " + NAME);
    }
    restricted.commit();
    return restricted;
  }

  void run(String... statements) {
    schema.run(statements);
  }

  @Override
  public void close() throws SQLException {
    schema.close();
  }
}
