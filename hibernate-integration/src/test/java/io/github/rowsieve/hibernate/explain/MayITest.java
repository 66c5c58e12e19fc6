package io.github.rowsieve.hibernate.explain;

import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Note;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Region;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code can} gives the real operation's answer, and writes nothing. */
class MayITest {
  @RegisterExtension static final Database db = Shop.database();

  private static boolean succeeds(Consumer<EntityManager> work) {
    Throwable failure = catchThrowable(() -> db.run(ANN, work));
    return failure == null || Database.cause(failure, AccessViolationException.class) == null;
  }

  private static void assertInsertAgrees(Function<EntityManager, Object> object, boolean expected) {
    db.sql();
    assertThat(db.<Boolean>call(ANN, em -> RowSieve.can(em, Right.INSERT, object.apply(em))))
        .isEqualTo(expected);
    assertThat(db.sql()).allMatch(sql -> sql.startsWith("select") && !sql.contains("for update"));
    assertThat(succeeds(em -> em.persist(object.apply(em)))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      total = 5 AND issued > DATETIME(2026, 1, 1)                             | true
      total > 5                                                               | false
      partner.manager = &Me                                                   | false
      partner.address.city = "South"                                          | true
      I FROM I JOIN Link L ON L.partner = I.partner AND L.manager = &Me       | true
      I FROM I LEFT JOIN Link L ON L.partner = I.partner WHERE L.id IS NULL   | false
      lines.quantity = 3                                                      | true
      lines.quantity = 9                                                      | false
      I WHERE 2 = (SELECT COUNT(*) FROM Invoice O WHERE O.partner = I.partner) | true
      """)
  void anUnsavedObjectIsJudgedWithItsLines(String rule, boolean expected) {
    db.start(Policy.builder().allow("Manager", Invoice.class, rule, Right.INSERT));

    assertInsertAgrees(
        em -> new Invoice(50, em.getReference(Partner.class, 2L), 5, "2026-05-01").line(500, 3),
        expected);
  }

  @Test
  void cascadesNeedTheirOwnRights() {
    db.start(
        Policy.builder()
            .allow("Manager", Invoice.class, EVERYTHING)
            .allow("Manager", Line.class)
            .allow("Manager", Line.class, "quantity < 6", Right.INSERT, Right.DELETE));

    assertInsertAgrees(
        em -> new Invoice(50, null, 5, "2026-05-01").line(500, 3).line(501, 7), false);
    assertInsertAgrees(em -> new Invoice(50, null, 5, "2026-05-01").line(500, 3), true);
    assertThat(
            db.<Set<Long>>call(
                ANN,
                em -> RowSieve.canEach(em, Right.DELETE, Invoice.class, List.of(10L, 20L, 30L))))
        .containsExactly(20L, 30L);
    assertThat(succeeds(em -> em.remove(em.find(Invoice.class, 10L)))).isFalse();
    assertThat(succeeds(em -> em.remove(em.find(Invoice.class, 20L)))).isTrue();
  }

  @Test
  void aDeleteThatWouldReachAHiddenRowIsANo() {
    db.start(ownPartners());

    db.run(
        ANN,
        em -> {
          assertThat(RowSieve.can(em, Right.DELETE, Region.class, 1L)).isFalse();
          assertThat(RowSieve.explain(em, Right.DELETE, Region.class, 1L).reason())
              .contains("unlink");
          assertThat(em.getTransaction().getRollbackOnly()).isFalse();
        });
  }

  @Test
  void aGeneratedIdAndValueCollectionsAreImagined() {
    db.start(
        Policy.builder()
            .allow("Manager", Note.class, "author = &Me AND words = \"fine\"", Right.INSERT));

    assertInsertAgrees(em -> new Note(1, null, "rude"), false);
    assertInsertAgrees(em -> new Note(1, null, "very", "fine"), true);
  }

  @Test
  void aChangeIsJudgedBeforeAndAfter() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class)
            .allow(
                "Manager",
                Partner.class,
                "kind = VALUE(Enum.Kind.BUYER) AND vip AND tags <> \"x\"",
                Right.UPDATE));

    db.run(
        ANN,
        em -> {
          Partner alder = em.find(Partner.class, 1L);
          Partner birch = em.find(Partner.class, 2L);
          birch.vip = true;
          birch.kind = Shop.Kind.BUYER;
          assertThat(RowSieve.can(em, Right.UPDATE, birch)).isFalse();
          assertThat(RowSieve.can(em, Right.UPDATE, alder)).isTrue();
          alder.tags.clear();
          assertThat(RowSieve.can(em, Right.UPDATE, alder)).isFalse();
          assertThat(RowSieve.can(em, Right.READ, birch)).isTrue();
          assertThat(db.sql()).allMatch(sql -> sql.startsWith("select"));
          em.clear();
        });
  }

  @Test
  void aPageOfIdsIsOneStatementAndFieldsAndInteractiveRightsCount() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class, Right.READ, Right.VIEW, Right.EDIT)
            .restrictField("Manager", Partner.class, "address", OWN)
            .allow("Manager", Partner.class, "vip", Right.UPDATE));
    List<Integer> page = List.of(4, 3, 2, 1, 9);

    db.run(
        ANN,
        em -> {
          assertThat(RowSieve.canEach(em, Right.READ, Partner.class, page, "name"))
              .containsExactly(4, 3, 2, 1);
          assertThat(db.sql()).hasSize(1);
          assertThat(RowSieve.canEach(em, Right.VIEW, Partner.class, page)).containsExactly(3, 1);
          assertThat(RowSieve.canEach(em, Right.EDIT, Partner.class, page)).containsExactly(1);
          assertThat(RowSieve.canEach(em, Right.INTERACTIVE_DELETE, Partner.class, page)).isEmpty();
          assertThat(RowSieve.canEach(em, Right.READ, Partner.class, List.of())).isEmpty();
          assertThat(RowSieve.can(em, Right.READ, Partner.class, 2, "address.city")).isFalse();
          assertThatThrownBy(() -> RowSieve.can(em, Right.READ, Partner.class, 2, "nmae"))
              .hasMessageContaining("Did you mean 'name'?");
        });
    db.run(null, em -> assertThat(RowSieve.canEach(em, Right.READ, Partner.class, page)).isEmpty());
  }
}
