package io.github.rowsieve.hibernate.policy;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Link;
import io.github.rowsieve.hibernate.support.Shop.Manager;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Warnings;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Roles, grants and parameters. */
class RightsTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String PARTNERS = "select allowed p.id from Partner p order by 1";

  @Test
  void eachRightIsGrantedOnItsOwn() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class, OWN)
            .allow("Manager", Partner.class, "vip", Right.UPDATE));

    db.run(ANN, em -> em.find(Partner.class, 1L).name = "Changed");
    denied(() -> db.run(ANN, em -> em.find(Partner.class, 3L).name = "Changed"))
        .contains("UPDATE on Partner");
    denied(() -> db.run(ANN, em -> em.persist(new Partner(5, "Elm", null))))
        .contains("INSERT on Partner", "none of these roles");
    assertThat(db.stored("select name from Partner order by id"))
        .isEqualTo("Changed Birch Cedar Daisy");
  }

  @Test
  void aUserInterfaceAsksForInteractiveRights() {
    db.start(ownPartners().allow("Manager", Partner.class, Right.VIEW, Right.EDIT));

    db.run(
        ANN,
        em -> {
          assertThat(
                  Stream.of(Right.values())
                      .filter(right -> !RowSieve.can(em, right, Partner.class)))
              .containsExactly(Right.INTERACTIVE_INSERT, Right.INTERACTIVE_DELETE);
          assertThat(
                  Stream.of(1, 2, 3, 99)
                      .filter(id -> RowSieve.can(em, Right.EDIT, Partner.class, id)))
              .containsExactly(1, 3);
          assertThat(RowSieve.can(em, Right.INTERACTIVE_DELETE, Partner.class, 1L)).isFalse();
          assertThat(RowSieve.can(em, Right.DELETE, Invoice.class, 20L))
              .as("an open entity")
              .isTrue();
        });
  }

  @Test
  void interactiveRightsCarryNoRule() {
    assertThat(db.startupError(Policy.builder().allow("Manager", Partner.class, OWN, Right.VIEW)))
        .contains("Partner, role Manager, VIEW: an interactive right cannot carry a rule");
  }

  @Test
  void anEntityThatNoRoleNamesStaysOpen() {
    db.start(ownPartners());

    assertThat(db.rows(null, "select count(*) from Invoice")).isEqualTo("4");
    db.run(null, em -> em.find(Invoice.class, 40L).total = 11);
    assertThat(db.stored("select total from Invoice where id = 40")).isEqualTo("11");
  }

  @Test
  void unlistedEntitiesCanBeDenied() {
    db.start(ownPartners(), RowSieveSettings.UNLISTED_ENTITIES, "deny");

    denied(() -> db.rows(ANN, "select allowed count(*) from Invoice")).contains("READ on Invoice");
    denied(() -> db.run(ANN, em -> em.persist(new Manager(3, "Cy")))).contains("INSERT on Manager");
    assertThat(db.rows(ANN, PARTNERS)).isEqualTo("1 3");
    assertThat(db.rows(ADMIN, "select count(*) from Invoice")).isEqualTo("4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " // only a comment", "#If FALSE #Then vip #EndIf", "WHERE TRUE"})
  void aGrantWithNoRuleLeftCoversEveryRow(String rule) {
    db.start(Policy.builder().allow("Manager", Partner.class, rule));

    assertThat(db.rows(ANN, "select p.id from Partner p order by 1")).isEqualTo("1 2 3 4");
    assertThat(db.sql()).singleElement().asString().doesNotContain("where");
  }

  @Test
  void rulesCombineWithAndInARoleAndWithOrAcrossRoles() {
    db.start(
        Policy.builder()
            .allow("A", Partner.class, "creditLimit > 100")
            .allow("A", Partner.class, "creditLimit < 300")
            .allow("A", Partner.class)
            .allow("B", Partner.class, "vip")
            .allow("Nothing", Partner.class, "FALSE")
            .allow("Writer", Partner.class, Right.INSERT)
            .role("Empty"));

    assertThat(db.rows(UserAccess.of("A"), PARTNERS)).isEqualTo("2");
    assertThat(db.rows(UserAccess.of("B"), PARTNERS)).isEqualTo("1");
    assertThat(db.rows(UserAccess.of("Nothing"), PARTNERS)).isEmpty();
    assertThat(db.rows(UserAccess.of("A", "B"), PARTNERS)).isEqualTo("1 2");
    assertThat(db.rows(UserAccess.of("A", "B", "Nothing", "Writer", "Empty"), PARTNERS))
        .as("more roles take nothing away")
        .isEqualTo("1 2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select p from Partner p",
        "select allowed count(*) from Partner p",
        "select allowed i.id from Invoice i left join i.partner p"
      })
  void withNoRoleThatGrantsTheRightBothModesAreAViolation(String query) {
    db.start(ownPartners().role("Guest"));

    denied(() -> db.rows(UserAccess.of("Guest"), query))
        .contains("READ on Partner", "[Guest]", "one that does: Manager");
    assertThat(db.sql()).isEmpty();
  }

  @Test
  void fullRightsGrantEverythingWithNoConditionAndCarryAdministration() {
    db.start(ownPartners());
    UserAccess both = UserAccess.of("Manager", "Admin");

    assertThat(db.rows(both, "select p.id from Partner p order by 1")).isEqualTo("1 2 3 4");
    assertThat(db.sql()).singleElement().asString().doesNotContain("where");
    db.run(both, em -> em.remove(em.find(Partner.class, 4L)));
    assertThat(db.stored("select count(*) from Partner")).isEqualTo("3");
    assertThat(db.call(both, RowSieve::hasAdministration)).isTrue();
    assertThat(db.call(ANN, RowSieve::hasAdministration)).isFalse();
  }

  @Test
  void aSessionWithNoAccessIsRefusedAndNoSqlRuns() {
    db.start(ownPartners());

    denied(() -> db.rows(null, PARTNERS)).contains("no access is enabled", "RowSieve.enable");
    denied(() -> db.run(null, em -> em.find(Partner.class, 1L))).contains("no access is enabled");
    denied(() -> db.run(null, em -> em.persist(new Partner(5, "Elm", null))))
        .contains("no access is enabled");
    assertThat(db.sql()).isEmpty();
  }

  @Test
  void anUnknownRoleIsRefusedByName() {
    db.start(ownPartners());

    assertThatThrownBy(() -> db.rows(UserAccess.of("Manger"), PARTNERS))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("The policy has no role named 'Manger'. Did you mean 'Manager'?");
    assertThat(db.sql()).isEmpty();
  }

  private static Policy.Builder linkedPartners() {
    return Policy.builder()
        .allow(
            "Manager",
            Partner.class,
            "P FROM P JOIN Link L ON L.partner = P.Ref AND L.manager = &Me");
  }

  @Test
  void theTablesThatARuleReadsAreNotChecked() {
    db.start(linkedPartners().allow("Other", Link.class).allow("Other", Manager.class));

    assertThat(db.rows(ANN, PARTNERS)).isEqualTo("2");
    denied(() -> db.rows(ANN, "select allowed l.id from Link l"));
  }

  @Test
  void rulesThatReadEachOthersTablesDoNotRecurse() {
    db.start(linkedPartners().allow("Manager", Link.class, "partner.creditLimit > 100"));

    assertThat(db.rows(ANN, "select l.id, p.name from Link l join l.partner p"))
        .isEqualTo("1:Birch");
  }

  @Test
  void aChangeToARulesTableTakesEffectAtOnce() {
    db.start(linkedPartners());
    db.run(
        ANN,
        em -> {
          assertThat(em.find(Partner.class, 2L)).isNotNull();
          em.persist(
              new Link(2, em.getReference(Manager.class, 1L), em.getReference(Partner.class, 4L)));
          assertThat(Database.query(em, PARTNERS))
              .as("this session's unflushed link")
              .isEqualTo("2 4");
          em.getTransaction().commit();

          db.change("delete from Link where id = 1");
          assertThat(Database.query(em, PARTNERS)).as("another session's change").isEqualTo("4");
          denied(() -> em.find(Partner.class, 2L));
        });
  }

  @Test
  void startUpWarnsWhenARuleReadsAnUnprotectedEntity() {
    assertThat(Warnings.during(() -> db.start(linkedPartners().allow("Other", Link.class))))
        .isEmpty();
    assertThat(Warnings.during(() -> db.start(linkedPartners())))
        .containsExactly(
            "Rules on Partner read Link, which no role protects: whoever can write it can grant themselves access");
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, "Ref IN (&Me)", "#If &Me #Then vip #EndIf"})
  void anUnsetParameterIsAnErrorAndNoSqlRuns(String rule) {
    db.start(Policy.builder().allow("Manager", Partner.class, rule, EVERYTHING));
    List<Consumer<EntityManager>> uses =
        List.of(
            em -> Database.query(em, PARTNERS),
            em -> em.find(Partner.class, 1L),
            em -> {
              em.persist(new Partner(5, "Elm", null));
              em.flush();
            });

    uses.forEach(
        use ->
            assertThatThrownBy(() -> db.run(UserAccess.of("Manager"), use))
                .isInstanceOf(RuleException.class)
                .hasMessageContaining("&Me is not set"));
    assertThat(db.sql()).isEmpty();
  }

  @Test
  void onlyTheChosenRulesNeedTheirParametersAndNullIsAValue() {
    db.start(
        ownPartners()
            .allow("Auditor", Partner.class)
            .allow("Other", Partner.class, "creditLimit > &Limit"));

    assertThat(db.rows(ANN.with("Me", null), PARTNERS)).isEmpty();
    assertThat(db.rows(UserAccess.of("Manager", "Auditor"), PARTNERS)).isEqualTo("1 2 3 4");
  }

  @Test
  void aWronglyTypedParameterIsAnErrorThatShowsNoValue() {
    db.start(ownPartners().allow("Switch", Partner.class, "#If &Me #Then vip #EndIf"));

    for (Object wrong : List.of("secret", 1.5, List.of(1L), new Partner(1, "secret", null))) {
      assertThatThrownBy(() -> db.rows(ANN.with("Me", wrong), PARTNERS))
          .isInstanceOf(RuleException.class)
          .hasMessageContaining(
              "the parameter &Me must be a reference to Manager or its id, a Long")
          .hasMessageNotContaining("secret");
    }
    assertThatThrownBy(() -> db.rows(ANN.with("Me", new Manager()), PARTNERS))
        .hasMessageContaining("the parameter &Me is an unsaved Manager");
    assertThatThrownBy(() -> db.rows(UserAccess.of("Switch").with("Me", "true"), PARTNERS))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("the parameter &Me must be a Boolean, but is of type String");
    assertThat(db.sql()).isEmpty();
  }

  @Test
  void aChosenErrorBranchBecomesTheMessage() {
    db.start(
        Policy.builder()
            .allow(
                "Manager",
                Partner.class,
                "#If &Old #Then Error: update\n this role. #Else vip #EndIf"));

    assertThatThrownBy(() -> db.rows(ANN.with("Old", true), PARTNERS))
        .isInstanceOf(RuleException.class)
        .hasMessageStartingWith("Partner, role Manager, READ: Error: update this role.");
  }
}
