package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Versions;
import io.github.rowsieve.hibernate.support.Warnings;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import org.hibernate.annotations.Audited;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

@DisabledIfSystemProperty(
    named = "test.jdbc.url",
    matches = "jdbc:mariadb.*",
    disabledReason = "Hibernate itself cannot start an @Audited entity on MariaDB")
class AuditTablesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Diary")
  @Audited
  static class Diary {
    @Id Long id;
    long owner;
  }

  @RegisterExtension static final Database db = new Database(AuditTablesTest::seed, Diary.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Diary diary = new Diary();
      diary.id = id;
      diary.owner = id;
      em.persist(diary);
    }
  }

  @Test
  void startUpWarnsOfAnAuditTableAndTheEntityItselfIsGuarded() {
    assumeTrue(Versions.atLeast("7.4"), "Hibernate has no @Audited of its own");
    assertThat(
            Warnings.during(
                () ->
                    db.start(
                        Policy.builder().allow("R", Diary.class, "owner = &Me", Shop.EVERYTHING))))
        .singleElement()
        .asString()
        .startsWith("Diary is protected, but its audit or history table is not");

    assertThat(db.rows(USER, "select allowed id from Diary")).isEqualTo("1");
    denied(() -> db.run(USER, em -> em.find(Diary.class, 1L).owner = 2));
    assertThat(db.stored("select owner from Diary order by id")).isEqualTo("1 2");
  }
}
