package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.sql.Connection;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * {@code insert ... on conflict do update} is an INSERT of each new row, and an UPDATE of each
 * stored one.
 */
@DisabledIfSystemProperty(
    named = "test.jdbc.url",
    matches = "jdbc:mysql.*",
    disabledReason = "MySQL cannot return the written rows, so the statement is refused")
class ConflictUpdatesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final String UNTOUCHED = "1:1:0:open 2:2:0:open 3:1:0:closed";
  private static final String ADD = " on conflict (id) do update set hits = c.hits + excluded.hits";

  @Entity(name = "Counter")
  static class Counter {
    @Id Long id;
    long owner;
    int hits;
    String state = "open";
  }

  @Entity(name = "Keeper")
  static class Keeper {
    @Id Long id = 1L;
    long owner = 1;
  }

  @RegisterExtension
  static final Database db = new Database(ConflictUpdatesTest::seed, Counter.class, Keeper.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 3; id++) {
      Counter counter = new Counter();
      counter.id = id;
      counter.owner = id == 2 ? 2 : 1;
      counter.state = id == 3 ? "closed" : "open";
      em.persist(counter);
    }
    em.persist(new Keeper());
  }

  /** A new row must be new, and only an open one may change. */
  private static void start(String own) {
    db.start(
        Policy.builder()
            .allow("R", Counter.class, own)
            .allow("R", Counter.class, own + " AND state = \"new\"", Right.INSERT)
            .allow("R", Counter.class, own + " AND state = \"open\"", Right.UPDATE)
            .allow("Same", Counter.class, own, Right.READ, Right.INSERT, Right.UPDATE)
            .allow("Adder", Counter.class, own, Right.READ, Right.INSERT));
  }

  private static int run(UserAccess user, String rows) {
    return db.call(
        user,
        em ->
            em.createQuery("insert into Counter c (id, owner, hits, state) " + rows)
                .executeUpdate());
  }

  private static String stored() {
    return db.stored("select id, owner, hits, state from Counter order by id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "owner = &Me",
        "owner IN (SELECT K.owner FROM Keeper AS K WHERE K.id = &Me)",
        "owner IN (SELECT O.owner FROM Counter AS O WHERE O.id = &Me)"
      })
  void eachRowIsJudgedByTheRuleForWhatHappensToIt(String own) {
    start(own);

    denied(() -> run(USER, "values (4, 1, 5, 'new'), (2, 1, 5, 'new')" + ADD + ", owner = 1"))
        .contains("UPDATE on Counter", "the stored row");
    denied(() -> run(USER, "values (3, 1, 5, 'new')" + ADD + ", state = 'open'"))
        .contains("the stored row");
    denied(() -> run(USER, "values (1, 1, 5, 'new')" + ADD + ", state = 'new'"))
        .contains("UPDATE on Counter", "as written");
    denied(() -> run(USER, "values (1, 1, 5, 'open'), (4, 1, 5, 'open')" + ADD))
        .contains("INSERT on Counter", "as written");
    assertThat(stored()).isEqualTo(UNTOUCHED);

    assertThat(run(USER, "values (1, 1, 5, 'new'), (4, 1, 5, 'new')" + ADD))
        .isEqualTo(Database.isMariaDbOrMySql() ? 3 : 2);
    assertThat(stored()).isEqualTo("1:1:5:open 2:2:0:open 3:1:0:closed 4:1:5:new");
  }

  @Test
  void itsOwnConditionSparesARowButCannotAskAboutAForbiddenOne() {
    start("owner = &Me");

    denied(() -> run(USER, "values (2, 1, 5, 'new')" + ADD + " where c.hits > 100"))
        .contains("the stored row");
    run(USER, "values (1, 1, 5, 'new'), (3, 1, 5, 'new')" + ADD + " where c.state = 'open'");

    assertThat(stored()).isEqualTo("1:1:5:open 2:2:0:open 3:1:0:closed");
  }

  @Test
  void withNoGrantOfUpdateOnlyNewRowsPass() {
    start("owner = &Me");
    UserAccess adder = UserAccess.of("Adder").with("Me", 1L);

    denied(() -> run(adder, "values (1, 1, 5, 'new')" + ADD)).contains("UPDATE on Counter");
    run(adder, "values (4, 1, 5, 'new')" + ADD);

    assertThat(stored()).isEqualTo(UNTOUCHED + " 4:1:5:new");
  }

  @Test
  void anUpdateOfTheIdIsJudgedByTheRowThatItLeaves() {
    start("owner = &Me");

    denied(
            () ->
                db.run(
                    USER,
                    em ->
                        em.createQuery("update Counter set id = 7, state = 'closed' where id = 1")
                            .executeUpdate()))
        .contains("as written");
    db.run(USER, em -> em.createQuery("update Counter set id = 7 where id = 1").executeUpdate());

    assertThat(stored()).isEqualTo("2:2:0:open 3:1:0:closed 7:1:0:open");
  }

  @Test
  void aConditionThatChangesItsAnswerOpensNoRow() {
    start("owner = &Me");
    String coin =
        "function('" + (Database.is("postgresql") ? "random" : "rand") + "' as Double) < 0.5";
    for (int i = 0; i < 40; i++) {
      Throwable failure =
          catchThrowable(
              () -> run(USER, "values (3, 1, 5, 'new')" + ADD + ", state = 'open' where " + coin));
      assertThat(failure)
          .satisfiesAnyOf(
              none -> assertThat(none).isNull(),
              denial -> assertThat(denial).isInstanceOf(AccessViolationException.class));
    }
    assertThat(stored()).isEqualTo(UNTOUCHED);
  }

  @Test
  void theDenialNamesTheRightThatTheRowNeeded() {
    start("owner = &Me");
    denied(
            () ->
                run(
                    UserAccess.of("Same").with("Me", 1L),
                    "values (1, 1, 5, 'new')" + ADD + ", owner = 2"))
        .contains("UPDATE on Counter", "as written");
  }

  @Test
  void itReadsWhatTheSessionHasYetToWrite() {
    start("owner = &Me");
    db.run(
        USER,
        em -> {
          Keeper keeper = new Keeper();
          keeper.id = 2L;
          em.persist(keeper);
          em.createQuery(
                  "insert into Counter c (id, owner, hits, state) values (1, 1, 0, 'new') on conflict (id) do update set hits = (select cast(count(*) as Integer) from Keeper)")
              .executeUpdate();
        });
    assertThat(db.stored("select hits from Counter where id = 1")).isEqualTo("2");
  }

  @Test
  void aRowThatIsGivenAwayWhileItWaitsIsJudgedAsItThenIs() throws Exception {
    start("Ref IN (SELECT O.Ref FROM Counter AS O WHERE O.owner = &Me)");
    try (Connection other = Database.connect();
        Statement giving = other.createStatement()) {
      other.setAutoCommit(false);
      giving.executeUpdate("update Counter set owner = 2 where id = 1");
      CompletableFuture<?> taking =
          CompletableFuture.runAsync(
              () ->
                  run(
                      UserAccess.of("Same").with("Me", 1L),
                      "values (1, 1, 5, 'new')" + ADD + ", owner = 1"));
      Thread.sleep(500);
      other.commit();
      denied(taking::join).contains("the stored row");
    }
    assertThat(db.stored("select owner from Counter where id = 1")).isEqualTo("2");
  }

  @Test
  void whatItsAssignmentsReadIsFiltered() {
    db.start(
        Policy.builder()
            .allow("R", Counter.class, "owner = &Me", Right.READ, Right.INSERT, Right.UPDATE)
            .allow("R", Keeper.class, "owner <> &Me"));
    String rows =
        "values (1, 1, 0, 'new') on conflict (id) do update set hits = (select cast(count(*) as Integer) from Keeper) where c.id = 1";
    assertThat(RowSieve.callInMode(QueryMode.ALLOWED, () -> run(USER, rows))).isEqualTo(1);
    denied(() -> run(USER, rows)).contains("READ on Keeper");
    assertThat(stored()).isEqualTo(UNTOUCHED);
  }
}
