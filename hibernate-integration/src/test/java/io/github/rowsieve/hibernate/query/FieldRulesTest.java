package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Kind;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import jakarta.persistence.EntityGraph;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules that apply by the fields that a statement uses. */
class FieldRulesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static Policy.Builder ownField(String field) {
    return Policy.builder()
        .allow("Manager", Partner.class)
        .restrictField("Manager", Partner.class, field, OWN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      p.id from Partner p order by 1                                                  | 1 2 3 4
      count(*) from Partner p                                                         | 4
      p.creditLimit from Partner p order by 1                                         | 100 300
      p.id from Partner p where coalesce(p.creditLimit, 1) > 0 order by 1             | 1 3
      p.id from Partner p order by p.creditLimit desc                                 | 3 1
      count(*) from Partner p group by p.creditLimit                                  | 1 1
      p.id from Partner p group by p.id having max(p.creditLimit) > 0 order by 1       | 1 3
      p.id from Manager m join Partner p on p.creditLimit = m.id * 100                | 1
      p.id from Partner p where exists (select 1 from Invoice i where i.total < p.creditLimit) order by 1 | 1 3
      i.id from Invoice i where i.partner.creditLimit > 0 order by 1                  | 10 30
      i.partner.name from Invoice i order by 1                                        | Alder Birch Cedar
      p from Partner p order by p.id                                                  | Alder Cedar
      new list(p.id, p) from Partner p order by p.id                                  | [1, Alder] [3, Cedar]
      a.id, b.creditLimit from Partner a, Partner b where a.id = 2 order by 2         | 2:100 2:300
      """)
  void aFieldsRuleAppliesToEachOccurrenceThatUsesItInAnyClause(String query, String expected) {
    db.start(ownField("creditLimit"));

    assertThat(db.rows(ANN, "select allowed " + query)).isEqualTo(expected);
  }

  @Test
  void underAllARestrictedFieldThrowsAndTheOthersDoNot() {
    db.start(ownField("creditLimit"));

    assertThat(db.rows(ANN, "select p.name from Partner p order by 1"))
        .isEqualTo("Alder Birch Cedar Daisy");
    denied(() -> db.rows(ANN, "select p.name from Partner p order by p.creditLimit"))
        .contains("(fields: creditLimit, name)");
  }

  @Test
  void aGrantsRuleAppliesToAnyFieldOrNone() {
    db.start(
        ownPartners()
            .restrictField("Manager", Partner.class, "name", "")
            .restrictField("Manager", Partner.class, "creditLimit", "vip"));

    assertThat(db.rows(ANN, "select allowed count(*) from Partner")).isEqualTo("2");
    assertThat(db.rows(ANN, "select allowed name from Partner order by 1"))
        .isEqualTo("Alder Cedar");
    assertThat(db.rows(ANN, "select allowed creditLimit from Partner")).isEqualTo("100");
  }

  @Test
  void severalRulesOnAFieldMustAllHold() {
    db.start(
        ownField("creditLimit").restrictField("Manager", Partner.class, "creditLimit", "NOT vip"));

    assertThat(db.rows(ANN, "select allowed creditLimit from Partner")).isEqualTo("300");
  }

  @Test
  void otherFieldsCoverTheIdAndWhateverHasNoRuleOfItsOwn() {
    db.start(
        ownField("creditLimit")
            .restrictField("Manager", Partner.class, "name", "")
            .otherFields("Manager", Partner.class, "kind = VALUE(Enum.Kind.SUPPLIER)"));

    assertThat(db.rows(ANN, "select allowed id from Partner order by 1")).isEqualTo("2 3");
    assertThat(db.rows(ANN, "select allowed code from Partner order by 1")).isEqualTo("P2 P3");
    assertThat(db.rows(ANN, "select allowed creditLimit from Partner order by 1"))
        .isEqualTo("100 300");
    assertThat(db.rows(ANN, "select allowed id, creditLimit from Partner")).isEqualTo("3:300");
    assertThat(db.rows(ANN, "select name from Partner order by 1"))
        .as("an empty rule exempts")
        .isEqualTo("Alder Birch Cedar Daisy");
  }

  @Test
  void aReferencesIdUsesOnlyTheOwnersField() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class, "FALSE")
            .allow("Manager", Invoice.class)
            .restrictField("Manager", Invoice.class, "partner", "total > 60"));

    assertThat(db.rows(ANN, "select allowed i.partner.id from Invoice i order by 1"))
        .isEqualTo("2 3");
    assertThat(db.rows(ANN, "select i.partner.id from Invoice i where i.id = 20")).isEqualTo("2");
  }

  @Test
  void fieldsAreNotPooledAcrossRoles() {
    db.start(
        Policy.builder()
            .allow("Names", Partner.class)
            .restrictField("Names", Partner.class, "creditLimit", "FALSE")
            .allow("Limits", Partner.class)
            .restrictField("Limits", Partner.class, "name", "vip"));
    UserAccess both = UserAccess.of("Names", "Limits");

    assertThat(db.rows(both, "select allowed count(name) from Partner")).isEqualTo("4");
    assertThat(db.rows(both, "select allowed count(creditLimit) from Partner")).isEqualTo("3");
    assertThat(db.rows(both, "select allowed name, creditLimit from Partner"))
        .isEqualTo("Alder:100");
  }

  @Test
  void withNoFieldUsedARowCountsWhenAnyFieldIsReadable() {
    db.start(ownField("creditLimit").otherFields("Manager", Partner.class, "id = 4"));

    assertThat(db.rows(ANN, "select allowed count(*) from Partner")).isEqualTo("3");
  }

  @Test
  void fieldRulesNeverGrant() {
    Policy.Builder policy =
        Policy.builder()
            .allow("Manager", Partner.class, Right.UPDATE)
            .restrictField("Manager", Partner.class, "name", "vip")
            .otherFields("Clerk", Partner.class, "vip");

    assertThat(db.startupError(policy))
        .contains(
            "2 problems",
            "Partner.name, role Manager, READ: a field rule never grants",
            "Partner (other fields), role Clerk, READ: a field rule never grants");
  }

  @Test
  void onlyReadHasFieldRules() {
    db.start(ownField("creditLimit").allow("Manager", Partner.class, Right.INSERT));

    db.run(ANN, em -> em.persist(new Partner(5, "Elm", null).with(500, "East", Kind.BUYER, false)));
    assertThat(db.stored("select creditLimit from Partner where id = 5")).isEqualTo("500");
  }

  @Test
  void anElementCollectionIsAFieldOfItsOwner() {
    db.start(ownField("tags"));

    assertThat(db.rows(ANN, "select allowed count(p.name) from Partner p")).isEqualTo("4");
    assertThat(db.rows(ANN, "select allowed p.id from Partner p join p.tags t where t = 'red'"))
        .isEqualTo("1");
    assertThat(db.rows(ANN, "select allowed p.id, size(p.tags) from Partner p order by 1"))
        .isEqualTo("1:2 3:0");
    assertThat(db.rows(ANN, "select allowed p.id from Partner p where 'red' member of p.tags"))
        .isEqualTo("1");
    assertThat(
            db.rows(
                ANN, "select allowed p.id from Partner p where exists (select 1 from p.tags t)"))
        .isEqualTo("1");
    assertThat(
            db.rows(
                ANN, "select allowed i.id from Invoice i join i.partner.tags t where t = 'red'"))
        .isEqualTo("10");
    assertThat(
            db.rows(
                ANN,
                "select allowed p.id from Region r join r.partners p join p.tags t where t = 'red'"))
        .isEqualTo("1");
    assertThat(
            db.rows(
                ANN,
                "select allowed p.id from Region r join r.agents p join p.tags t where t = 'red'"))
        .isEqualTo("1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "p from Partner p",
        "i.partner from Invoice i",
        "p from Invoice i join i.partner p",
        "p from Region r join r.partners p",
        "p from Region r join r.agents p",
        "r.partners from Region r",
        "p from Partner p where p.id = 1 union all select q from Partner q where q.id = 2"
      })
  void selectingTheEntityUsesItsLazyFieldsToo(String query) {
    db.start(ownField("tags"));

    assertThat(db.rows(ANN, "select allowed " + query))
        .contains("Alder")
        .doesNotContain("Birch", "Daisy");
    denied(() -> db.rows(ANN, "select " + query));
    denied(() -> db.run(ANN, em -> em.find(Partner.class, 2L)));
  }

  @Test
  void aGraphThatReusesAJoinUsesAllFields() {
    db.start(ownField("tags"));
    db.run(
        ANN,
        em -> {
          EntityGraph<Invoice> graph = em.createEntityGraph(Invoice.class);
          graph.addAttributeNodes("partner");

          assertThat(
                  em.createQuery(
                          "select allowed i from Invoice i join i.partner p order by i.id",
                          Invoice.class)
                      .setHint("jakarta.persistence.fetchgraph", graph)
                      .getResultList())
              .hasToString("[I10, I30]");
        });
  }

  @Test
  void aRuleMayCoverAnEmbeddedValueOrOnePartOfIt() {
    db.start(ownField("address"));
    assertThat(db.rows(ANN, "select allowed count(p.address.street) from Partner p"))
        .isEqualTo("2");

    db.start(ownField("address.city"));
    assertThat(db.rows(ANN, "select allowed count(p.address.street) from Partner p"))
        .isEqualTo("3");
    assertThat(db.rows(ANN, "select allowed count(p.address.city) from Partner p")).isEqualTo("2");
  }

  @Test
  void aPagesCountTakesOverItsFieldRules() {
    db.start(
        Policy.builder()
            .allow("R", Partner.class)
            .restrictField("R", Partner.class, "creditLimit", "creditLimit < 250"));
    String count = "select allowed count(p) from Partner p";
    db.run(
        UserAccess.of("R"),
        em -> {
          for (String page : List.of("p", "p.creditLimit", "p.name")) {
            String hql = "select allowed " + page + " from Partner p";
            assertThat(
                    RowSieve.callPaging(
                        () ->
                            em.createQuery(hql).setMaxResults(1).getResultList().size()
                                + " of "
                                + Database.query(em, count)))
                .isEqualTo(page.equals("p.name") ? "1 of 4" : "1 of 2");
          }
          assertThat(Database.query(em, count)).isEqualTo("4");
        });
  }
}
