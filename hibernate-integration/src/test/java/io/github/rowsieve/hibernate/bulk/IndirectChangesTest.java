package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Column;
import jakarta.persistence.DiscriminatorValue;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.DiscriminatorFormula;
import org.hibernate.annotations.Synchronize;
import org.hibernate.annotations.View;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A bulk update that changes what a rule reads by another name is checked afterwards. */
class IndirectChangesTest {
  @Entity(name = "Filing")
  @DiscriminatorFormula("case when stage = 9 then 'sealed' else 'plain' end")
  @DiscriminatorValue("plain")
  static class Filing {
    @Id long id;
    int stage;
    int owner;
  }

  @Entity(name = "SealedFiling")
  @DiscriminatorValue("sealed")
  static class Sealed extends Filing {}

  @Entity(name = "OpenFiling")
  @View(query = "select id from Filing where stage = 0")
  @Synchronize("Filing")
  static class Open {
    @Id long id;
  }

  @Embeddable
  record ShelfKey(int room, int place) {}

  @Entity(name = "Shelf")
  static class Shelf {
    @EmbeddedId ShelfKey id;

    @Column(name = "room", insertable = false, updatable = false)
    int roomCopy;
  }

  @RegisterExtension
  static final Database db =
      new Database(IndirectChangesTest::seed, Filing.class, Sealed.class, Open.class, Shelf.class);

  private static void seed(EntityManager em) {
    // Hibernate cannot empty a schema that has a view on PostgreSQL.
    List.of("Shelf", "Filing")
        .forEach(entity -> em.createQuery("delete " + entity).executeUpdate());
    Shelf shelf = new Shelf();
    shelf.id = new ShelfKey(1, 1);
    em.persist(shelf);
    em.persist(new Filing());
  }

  static Stream<Arguments> itIsRefused() {
    return Stream.of(
        Arguments.of(
            "update Filing set stage = 9",
            Policy.builder()
                .allow("R", Filing.class, "", Right.READ, Right.UPDATE)
                .require(Sealed.class, "owner = 1", Set.of(), Right.UPDATE)),
        Arguments.of(
            "update Filing set stage = 1",
            Policy.builder()
                .allow("R", Filing.class)
                .allow("R", Filing.class, "id IN (SELECT O.id FROM OpenFiling O)", Right.UPDATE)),
        Arguments.of(
            "update Shelf set roomCopy = 2",
            Policy.builder().allow("R", Shelf.class, "id.room = 1", Right.READ, Right.UPDATE)));
  }

  @ParameterizedTest
  @MethodSource
  void itIsRefused(String hql, Policy.Builder policy) {
    db.start(policy);

    for (String mode : List.of(RowSieveHints.ALL, RowSieveHints.ALLOWED)) {
      denied(
          () ->
              db.run(
                  UserAccess.of("R"),
                  em -> em.createQuery(hql).setHint(RowSieveHints.NAME, mode).executeUpdate()));
    }

    assertThat(db.stored("select f.stage, s.roomCopy from Filing f, Shelf s")).isEqualTo("0:1");
  }
}
