package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** On PostgreSQL, such an insert is one statement in which some CTEs read what others write. */
class GeneratedIdsInSeveralTablesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final String COPY =
      "insert into Coach (owner, seats) select v.owner, 2 from Carriage v";

  @Entity(name = "Carriage")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Carriage {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    long owner;
  }

  @Entity(name = "Coach")
  static class Coach extends Carriage {
    int seats;
  }

  @RegisterExtension
  static final Database db =
      new Database(GeneratedIdsInSeveralTablesTest::seed, Carriage.class, Coach.class);

  private static void seed(EntityManager em) {
    for (long owner = 1; owner <= 2; owner++) {
      Carriage carriage = new Carriage();
      carriage.owner = owner;
      em.persist(carriage);
    }
  }

  @Test
  void whatItSelectsIsJudgedByTheMode() {
    db.start(Policy.builder().allow("R", Carriage.class, "owner = &Me", Right.READ, Right.INSERT));
    denied(() -> db.run(USER, em -> em.createQuery(COPY).executeUpdate()))
        .contains("READ on Carriage");
    db.run(USER, em -> em.createQuery(COPY + " where v.owner = 1").executeUpdate());
    assertThat(db.stored("select owner, seats from Coach")).isEqualTo("1:2");
  }
}
