package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.UniqueConstraint;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import org.hibernate.JDBCException;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Formula;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Features of HQL and of sessions that the guard must leave as they are. */
class QueryFeaturesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Ticket")
  @Table(uniqueConstraints = @UniqueConstraint(name = "ticket_uk", columnNames = "title"))
  static class Ticket implements Serializable {
    @Id Long id;
    long owner;
    String title;
  }

  @Entity(name = "Desk")
  static class Desk {
    @Id Long id = 2L;

    @Formula("(select max(t.title) from Ticket t)")
    String lastTitle;
  }

  /** A session takes its inspector along. */
  static class Uninspected implements StatementInspector {
    @Override
    public String inspect(String sql) {
      return sql;
    }
  }

  @RegisterExtension
  static final Database db = new Database(QueryFeaturesTest::seed, Ticket.class, Desk.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Ticket ticket = new Ticket();
      ticket.id = id;
      ticket.owner = id;
      ticket.title = "t" + id;
      em.persist(ticket);
    }
    em.persist(new Desk());
  }

  private static void start(Object... settings) {
    db.start(
        Policy.builder().allow("R", Ticket.class, "owner = &Me", Right.READ, Right.INSERT),
        settings);
  }

  @Test
  void theClausesOfJsonFunctionsMayHoldSubqueries() {
    start("hibernate.query.hql.json_functions_enabled", true);
    String query =
        " json_value('{}', '$.a' default (select max(title) from Ticket) on empty) from Desk";

    assertThat(
            db.rows(
                USER,
                "select allowed title, cast(json_object('t': 1 absent on null) as String) from Ticket"))
        .contains("t1")
        .doesNotContain("t2");
    if (Database.is("h2")) {
      assertThat(db.rows(USER, "select allowed" + query)).isEqualTo("t1");
      denied(() -> db.rows(USER, "select" + query));
    }
  }

  @Test
  void numberedParameterMarkers() {
    start("hibernate.dialect.native_param_markers", true);

    db.run(
        USER,
        em -> {
          assertThat(
                  em.createQuery(
                          "select allowed d.lastTitle from Ticket t, Desk d where t.id < :id and d.id < :id",
                          String.class)
                      .setParameter("id", 5L)
                      .getResultList())
              .containsExactly("t1");
          Ticket added = new Ticket();
          added.id = 3L;
          added.owner = 1;
          assertThat(RowSieve.can(em, Right.INSERT, added)).isTrue();
        });
  }

  @Test
  void aSortedFullJoin() {
    assumeTrue(Versions.hasFullJoins());
    start();

    assertThat(
            db.rows(
                USER,
                "select allowed t.id, d.id from Ticket t full join Desk d on d.id = t.id order by t.id nulls last"))
        .isEqualTo("1:null null:2");
  }

  @Test
  void aConflictOnANamedConstraintCanBeIgnored() {
    start();
    String name =
        !Database.is("h2")
            ? "ticket_uk"
            : RowSieve.callPrivileged(
                () ->
                    db.call(
                        USER,
                        em ->
                            (String)
                                em.createNativeQuery(
                                        "select index_name from information_schema.indexes where index_name like 'TICKET_UK%'")
                                    .getSingleResult()));

    db.run(
        USER,
        em ->
            assertThat(
                    em.createQuery(
                            "insert into Ticket (id, owner, title) values (3, 1, 't2') on conflict on constraint "
                                + name
                                + " do nothing")
                        .executeUpdate())
                .isZero());
  }

  @Test
  void aStatementThatMeetsNoRowMustStillBeValid() {
    db.start(Policy.builder().allow("R", Ticket.class, "owner = &Me", Right.READ, Right.UPDATE));

    assertThatThrownBy(
            () ->
                db.run(
                    USER,
                    em ->
                        em.createQuery(
                                "update Ticket set title = cast(no_such_function(1) as String) where id = 9")
                            .executeUpdate()))
        .isInstanceOf(JDBCException.class);
  }

  @Test
  void aSessionThatIsReadBackHasTheProvidersAccessAndChecksWhatItHolds() throws Exception {
    start(
        RowSieveSettings.ACCESS_PROVIDER,
        (AccessProvider) factory -> USER,
        "hibernate.session_factory.statement_inspector",
        new Uninspected());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Session session = db.factory().unwrap(SessionFactory.class).openSession();
        ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      RowSieve.runPrivileged(() -> session.find(Ticket.class, 2L));
      out.writeObject(session);
    }

    try (Session session =
        (Session)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject()) {
      denied(() -> session.find(Ticket.class, 2L));
      assertThat(session.find(Ticket.class, 1L).title).isEqualTo("t1");
    }
  }
}
