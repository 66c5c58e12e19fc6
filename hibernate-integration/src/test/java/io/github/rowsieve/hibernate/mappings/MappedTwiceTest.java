package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import java.util.List;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;

/** An XML mapping can make two entities of one class. The class's rules hold for both. */
class MappedTwiceTest {
  static class Letter {
    Long id;
    long owner;
    Letter answers;
  }

  private static SessionFactory start(String rule) {
    return Database.configuration(List.of())
        .mappingFile("mapped-twice.hbm.xml")
        .property("hibernate.hbm2ddl.auto", "create-drop")
        .property(RowSieveSettings.POLICY, Policy.builder().allow("R", Letter.class, rule).build())
        .createEntityManagerFactory()
        .unwrap(SessionFactory.class);
  }

  @Test
  void eachEntityIsJudgedByItsOwnTable() {
    try (SessionFactory factory = start("owner = &Me");
        Session session = factory.openSession()) {
      RowSieve.runPrivileged(
          () ->
              factory.inTransaction(
                  seed -> {
                    for (long id = 1; id <= 2; id++) {
                      for (String entity : List.of("Sent", "Received")) {
                        Letter letter = new Letter();
                        letter.id = id;
                        letter.owner = entity.equals("Sent") ? id : 3 - id;
                        seed.persist(entity, letter);
                      }
                    }
                  }));
      RowSieve.enable(session, UserAccess.of("R").with("Me", 1L));

      assertThat(Database.query(session, "select allowed id from Sent")).isEqualTo("1");
      assertThat(Database.query(session, "select allowed id from Received")).isEqualTo("2");
      denied(() -> session.find("Received", 1L));
      assertThatThrownBy(() -> RowSieve.can(session, Right.READ, Letter.class, 1L))
          .hasMessageContaining("mapped as several entities");
    }
  }

  @Test
  void aRuleCannotFollowAReferenceToSuchAClass() {
    assertThatThrownBy(() -> start("answers.owner = &Me").close())
        .hasStackTraceContaining("is mapped as several entities");
  }
}
