package io.github.rowsieve.hibernate.evaluator;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.evaluator.GeneratedRole.User;
import io.github.rowsieve.hibernate.evaluator.Office.Staff;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.LifecycleContext;
import net.jqwik.api.lifecycle.SkipExecutionHook;
import net.jqwik.api.statistics.Statistics;

/**
 * Compares ALLOWED reads, and writes, with PostgreSQL's own row security under equivalent policies.
 */
@AddLifecycleHook(PostgresRowSecurityTest.OnlyOnPostgres.class)
class PostgresRowSecurityTest extends OfficeOracle {
  private static final List<String> DENIED = List.of("denied");
  private static final String STAFF = "select id, owner, grade, pay from Staff";

  static class OnlyOnPostgres implements SkipExecutionHook {
    @Override
    public SkipResult shouldBeSkipped(LifecycleContext context) {
      return Database.is("postgresql")
          ? SkipResult.doNotSkip()
          : SkipResult.skip("needs PostgreSQL");
    }
  }

  enum Kind {
    READ,
    PERSIST,
    CHANGE,
    REMOVE,
    BULK_UPDATE,
    BULK_DELETE
  }

  record Case(Kind kind, GeneratedQuery query, int id, Integer owner, Integer grade) {
    String sql() {
      String where = " where " + query.onStaff().on("s");
      return switch (kind) {
        case READ -> query.sql();
        case PERSIST ->
            "insert into Staff (id, owner, grade) values (99, " + owner + ", " + grade + ")";
        case CHANGE -> "update Staff set pay = 7, owner = " + owner + " where id = " + id;
        case REMOVE -> "delete from Staff where id = " + id;
        case BULK_UPDATE -> "update Staff s set grade = " + grade + where;
        case BULK_DELETE -> "delete from Staff s" + where;
      };
    }
  }

  @Provide
  @Override
  Arbitrary<Office> offices() {
    return Office.any().filter(office -> office.staff().size() >= 3);
  }

  @Provide
  Arbitrary<List<GeneratedRole>> roles() {
    return GeneratedRole.any(false);
  }

  @Provide
  Arbitrary<User> users() {
    return GeneratedRole.users();
  }

  @Provide
  Arbitrary<List<Case>> cases() {
    return Combinators.combine(
            Arbitraries.of(Kind.class),
            GeneratedQuery.any(),
            Arbitraries.of(11, 12, 13),
            Office.values(),
            Office.values())
        .as(Case::new)
        .list()
        .ofSize(30);
  }

  @Property(seed = "1", tries = 40)
  void readsAndWritesAgree(
      @ForAll("offices") Office office,
      @ForAll("roles") List<GeneratedRole> roles,
      @ForAll("users") User user,
      @ForAll("cases") List<Case> cases)
      throws SQLException {
    db.change(office::store);
    db.start(GeneratedRole.policy(roles));
    List<List<String>> ours = cases.stream().map(each -> throughRowSieve(user, each)).toList();

    // One transaction that never commits, so that the server keeps no role and no policy.
    try (Connection connection = Database.connect();
        Statement sql = connection.createStatement()) {
      connection.setAutoCommit(false);
      String role = "rowsieve_" + UUID.randomUUID().toString().replace("-", "");
      createPolicies(sql, role, user.among(roles), user.me());
      for (int i = 0; i < cases.size(); i++) {
        assertThat(ours.get(i))
            .as("%s", cases.get(i).sql())
            .isEqualTo(throughPostgres(sql, role, cases.get(i)));
        Statistics.collect(cases.get(i).kind, ours.get(i).equals(DENIED));
      }
      connection.rollback();
    }
    Statistics.coverage(
        share -> {
          for (Kind kind : Kind.values()) {
            share.check(kind, true).count(count -> count > 0);
            share.check(kind, false).count(count -> count > 20);
          }
        });
  }

  private static List<String> throughRowSieve(User user, Case each) {
    try {
      return db.call(
          user.access(),
          em -> {
            if (each.kind == Kind.READ) {
              return GeneratedQuery.sorted(
                  em.createQuery(each.query.hql())
                      .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)
                      .getResultList());
            }
            write(em, each);
            em.flush();
            List<String> after =
                RowSieve.callPrivileged(
                    () -> GeneratedQuery.sorted(em.createQuery(STAFF).getResultList()));
            em.getTransaction().rollback();
            return after;
          });
    } catch (AccessViolationException violation) {
      return DENIED;
    }
  }

  private static void write(EntityManager em, Case each) {
    switch (each.kind) {
      case PERSIST -> {
        Staff person = new Staff();
        person.id = 99;
        person.owner = each.owner;
        person.grade = each.grade;
        em.persist(person);
      }
      case CHANGE -> {
        Staff person = em.find(Staff.class, each.id);
        person.pay = 7;
        person.owner = each.owner;
      }
      case REMOVE -> em.remove(em.getReference(Staff.class, each.id));
      default ->
          em.createQuery(each.sql())
              .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)
              .executeUpdate();
    }
  }

  private static void createPolicies(
      Statement sql, String role, List<GeneratedRole> held, Integer me) throws SQLException {
    sql.execute(
        "create role "
            + role
            + "; create view every_dept as select * from Dept; grant select on every_dept to "
            + role);
    sql.execute(
        "alter table Dept enable row level security; alter table Staff enable row level security");
    int policies = 0;
    for (GeneratedRole each : held) {
      Object[][] grants = {
        {"Dept", "select", each.readDept()},
        {"Staff", "select", each.read()},
        {"Staff", "insert", each.insert()},
        {"Staff", "update", each.update()},
        {"Staff", "delete", each.delete()}
      };
      for (Object[] grant : grants) {
        if (grant[2] instanceof Condition rule) {
          sql.execute("grant %s on %s to %s".formatted(grant[1], grant[0], role));
          sql.execute(
              "create policy p%d on %s for %s %s (%s)"
                  .formatted(
                      policies++,
                      grant[0],
                      grant[1],
                      grant[1].equals("insert") ? "with check" : "using",
                      rule.sql((String) grant[0], me)));
        }
      }
    }
    // PostgreSQL wants an updated row to stay readable, and RowSieve only the stored one. So writes
    // open the select policy, and these take its place.
    String readable =
        held.stream()
            .map(GeneratedRole::read)
            .filter(Objects::nonNull)
            .map(rule -> " or " + rule.sql("Staff", me))
            .collect(joining("", "false", ""));
    sql.execute(
        "create policy u on Staff as restrictive for update using ("
            + readable
            + ") with check (true)");
    sql.execute("create policy d on Staff as restrictive for delete using (" + readable + ")");
    sql.execute("savepoint ready");
  }

  private static List<String> throughPostgres(Statement sql, String role, Case each)
      throws SQLException {
    try {
      if (each.kind == Kind.READ) {
        sql.execute("set local role " + role);
        return rows(sql, each.sql());
      }
      sql.execute("create policy writing on Staff for select using (true); set local role " + role);
      // Naming a column makes PostgreSQL ask for the select privilege, as RowSieve asks for READ.
      int count = sql.executeUpdate(each.sql() + (each.kind == Kind.PERSIST ? "" : " and id > 0"));
      sql.execute("reset role");
      return count == 0 && (each.kind == Kind.CHANGE || each.kind == Kind.REMOVE)
          ? DENIED
          : rows(sql, STAFF);
    } catch (SQLException failure) {
      assertThat(failure.getSQLState()).as("%s", failure).isEqualTo("42501");
      return DENIED;
    } finally {
      sql.execute("rollback to ready");
    }
  }

  private static List<String> rows(Statement sql, String query) throws SQLException {
    List<Object[]> rows = new ArrayList<>();
    try (ResultSet result = sql.executeQuery(query)) {
      while (result.next()) {
        Object[] row = new Object[result.getMetaData().getColumnCount()];
        for (int i = 0; i < row.length; i++) {
          row[i] = result.getObject(i + 1);
        }
        rows.add(row);
      }
    }
    return GeneratedQuery.sorted(rows);
  }
}
