package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A bulk insert whose ids come from a pooled sequence, for which Hibernate has several plans. */
class GeneratedIdsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Ticket")
  static class Ticket {
    @Id @GeneratedValue Long id;
    long owner = 1;
  }

  @RegisterExtension
  static final Database db = new Database(em -> em.persist(new Ticket()), Ticket.class);

  @ParameterizedTest
  @ValueSource(strings = {"values (:owner)", "select :owner from Ticket"})
  void eachRunIsChecked(String rows) {
    db.start(Policy.builder().allow("R", Ticket.class, "owner = &Me", Shop.EVERYTHING));
    String insert = "insert into Ticket (owner) " + rows;

    denied(
        () -> db.run(USER, em -> em.createQuery(insert).setParameter("owner", 2L).executeUpdate()));
    db.run(USER, em -> em.createQuery(insert).setParameter("owner", 1L).executeUpdate());
    denied(
        () -> db.run(USER, em -> em.createQuery(insert).setParameter("owner", 2L).executeUpdate()));

    assertThat(db.stored("select owner from Ticket")).isEqualTo("1 1");
  }
}
