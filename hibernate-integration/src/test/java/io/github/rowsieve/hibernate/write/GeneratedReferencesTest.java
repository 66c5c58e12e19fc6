package io.github.rowsieve.hibernate.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.hibernate.annotations.ColumnDefault;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Generated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Hibernate reads a written row back for the values that the database generated. */
class GeneratedReferencesTest {
  @Entity(name = "Desk")
  static class Desk {
    @Id long id = 1;
    String name = "front";

    String getName() {
      return name;
    }
  }

  @Entity(name = "Letter")
  static class Letter {
    @Id long id = 1;

    @Generated
    @Formula("id + 1")
    Long next;

    @Generated
    @ColumnDefault("1")
    @ManyToOne
    Desk desk;
  }

  @RegisterExtension
  static final Database db = new Database(em -> em.persist(new Desk()), Desk.class, Letter.class);

  private static Policy.Builder writingBlindly(String desks) {
    return Policy.builder()
        .allow("R", Letter.class, Right.INSERT)
        .allow("R", Letter.class, "id = 0")
        .allow("R", Desk.class, desks);
  }

  @Test
  void theWriterNeedNotReadTheRow() {
    db.start(writingBlindly("id = 1"));
    Letter letter = new Letter();

    db.run(UserAccess.of("R"), em -> em.persist(letter));

    assertThat(letter.desk.getName()).isEqualTo("front");
    assertThat(db.stored("select desk.id from Letter")).isEqualTo("1");
  }

  @Test
  void aForbiddenRowThatItRefersToStaysUnread() {
    db.start(writingBlindly("id = 0"));
    Letter letter = new Letter();

    Database.denied(() -> db.run(UserAccess.of("R"), em -> em.persist(letter)))
        .contains("READ on Desk");

    assertThat(letter.desk).isNull();
  }
}
