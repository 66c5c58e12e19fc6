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
      "insert into Van (owner, seats) select v.owner, 2 from Vehicle v";

  @Entity(name = "Vehicle")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Vehicle {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    long owner;
  }

  @Entity(name = "Van")
  static class Van extends Vehicle {
    int seats;
  }

  @RegisterExtension
  static final Database db =
      new Database(GeneratedIdsInSeveralTablesTest::seed, Vehicle.class, Van.class);

  private static void seed(EntityManager em) {
    for (long owner = 1; owner <= 2; owner++) {
      Vehicle vehicle = new Vehicle();
      vehicle.owner = owner;
      em.persist(vehicle);
    }
  }

  @Test
  void whatItSelectsIsJudgedByTheMode() {
    db.start(Policy.builder().allow("R", Vehicle.class, "owner = &Me", Right.READ, Right.INSERT));
    denied(() -> db.run(USER, em -> em.createQuery(COPY).executeUpdate()))
        .contains("READ on Vehicle");
    db.run(USER, em -> em.createQuery(COPY + " where v.owner = 1").executeUpdate());
    assertThat(db.stored("select owner, seats from Van")).isEqualTo("1:2");
  }
}
