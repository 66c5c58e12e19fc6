package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Temporal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * An earlier version of a row is readable if it meets the rule, and so does the row as it is now.
 */
class TemporalEntitiesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Deed")
  @Temporal
  static class Deed {
    @Id Long id;
    @Version int version;
    long owner;
    String text = "old";
  }

  @ParameterizedTest
  @ValueSource(strings = {"SINGLE_TABLE", "HISTORY_TABLE"})
  void thePastIsReadUnderTheRule(String strategy) throws InterruptedException {
    assumeTrue(Versions.atLeast("7.4"), "Hibernate has no @Temporal entities");
    try (SessionFactory factory =
        Database.configuration(List.of(Deed.class))
            .property("hibernate.hbm2ddl.auto", "create-drop")
            .property("hibernate.temporal.table_strategy", strategy)
            .property(
                RowSieveSettings.POLICY,
                Policy.builder().allow("R", Deed.class, "owner = &Me").build())
            .createEntityManagerFactory()
            .unwrap(SessionFactory.class)) {
      // Deed 1 stays the user's, 2 is given away, 3 is given to the user, and 4 is deleted.
      RowSieve.runPrivileged(
          () ->
              factory.inTransaction(
                  session -> {
                    for (long id = 1; id <= 4; id++) {
                      Deed deed = new Deed();
                      deed.id = id;
                      deed.owner = id == 3 ? 2 : 1;
                      session.persist(deed);
                    }
                  }));
      Thread.sleep(5);
      Instant then = Instant.now();
      Thread.sleep(5);
      RowSieve.runPrivileged(
          () ->
              factory.inTransaction(
                  session -> {
                    session.find(Deed.class, 1L).text = "new";
                    session.find(Deed.class, 2L).owner = 2;
                    session.find(Deed.class, 3L).owner = 1;
                    session.remove(session.find(Deed.class, 4L));
                  }));

      try (Session now = factory.openSession();
          Session past = factory.withOptions().asOf(then).openSession()) {
        Stream.of(now, past).forEach(session -> RowSieve.enable(session, USER));
        assertThat(Database.query(now, "select allowed id, text from Deed order by id"))
            .isEqualTo("1:new 3:old");
        assertThat(Database.query(past, "select allowed id, text from Deed order by id"))
            .isEqualTo("1:old 4:old");
        assertThat(past.find(Deed.class, 1L).text).isEqualTo("old");
        denied(() -> past.find(Deed.class, 2L));
      }
    }
  }
}
