package io.github.rowsieve.hibernate.explain;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.AccessComparison;
import io.github.rowsieve.explain.QueryExplanation;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.explain.RowExplanation.Verdict;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Golden;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Warnings;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Explanations of rows and queries, and the comparison of two accesses. */
class ExplainTest {
  @RegisterExtension static final Database db = Shop.database();
  private static final UserAccess EVERY_ROLE =
      UserAccess.of("Manager", "Linked", "Auditor", "Clerk").with("Me", 1L).with("Strict", true);

  @BeforeEach
  void start() {
    db.start(
        Policy.builder()
            .fullRights("Admin")
            .role("Clerk")
            .template("Own(Field)", "#Field = &Me")
            .allow("Manager", Partner.class, "#Own(\"manager\")", EVERYTHING)
            .allow(
                "Linked",
                Partner.class,
                "P FROM P\nJOIN Link L ON L.partner = P.Ref AND L.manager = &Me\nWHERE P.creditLimit > 250")
            .allow("Auditor", Partner.class)
            .restrictField(
                "Auditor",
                Partner.class,
                "creditLimit",
                "#If &Strict #Then creditLimit < 150 OR address.city = \"West\" #EndIf"));
  }

  private static RowExplanation privileged(UserAccess user, Right right, long id) {
    return db.call(
        user, em -> RowSieve.callPrivileged(() -> RowSieve.explain(em, right, Partner.class, id)));
  }

  @Test
  void aPrivilegedCallerGetsValuesAndEachConditionsResult() {
    Golden.assertMatches("forbidden-privileged.txt", privileged(EVERY_ROLE, Right.READ, 2));
    Golden.assertMatches("unknown-privileged.txt", privileged(EVERY_ROLE, Right.UPDATE, 4));
  }

  @Test
  void theUserLearnsNothingOfAForbiddenRow() {
    RowExplanation second =
        db.call(EVERY_ROLE, em -> RowSieve.explain(em, Right.READ, Partner.class, 2L));
    RowExplanation fourth =
        db.call(
            EVERY_ROLE,
            em ->
                RowSieve.callPrivileged(
                    () ->
                        RowSieve.callInSafeMode(
                            () -> RowSieve.explain(em, Right.READ, Partner.class, 4L))));

    Golden.assertMatches("forbidden.txt", second);
    assertThat(second.requirements()).isEqualTo(fourth.requirements());
    assertThat(List.of(second.storedValues(), fourth.storedValues())).allMatch(Map::isEmpty);
  }

  @Test
  void aReadableRowIsExplainedInFullButNotOneThatIsReadableInPart() {
    db.run(
        EVERY_ROLE,
        em -> {
          assertThat(RowSieve.explain(em, Right.READ, Partner.class, 1L).storedValues())
              .containsEntry("creditLimit", "100");
          RowExplanation name = RowSieve.explain(em, Right.READ, Partner.class, 2L, "name");
          assertThat(name.isAllowed()).isTrue();
          assertThat(name.storedValues()).isEmpty();
        });
  }

  @Test
  void everyOtherOutcomeHasItsReason() {
    assertThat(privileged(ANN, Right.READ, 9).verdict()).isEqualTo(Verdict.ABSENT);
    assertThat(privileged(UserAccess.of("Clerk"), Right.READ, 1).reason())
        .contains("Give the user one that does: Auditor, Linked, Manager");
    assertThat(privileged(null, Right.READ, 1).reason()).contains("no access is enabled");
    assertThat(privileged(ADMIN, Right.DELETE, 4).toString())
        .contains("allowed", "Role Admin: every row");
    assertThat(
            db.<String>call(
                ANN, em -> RowSieve.explain(em, Right.READ, Invoice.class, 10L).reason()))
        .contains("open to all");
    Golden.assertMatches(
        "unset-parameter.txt", privileged(UserAccess.of("Manager", "Auditor"), Right.READ, 1));
  }

  @Test
  void aQueryIsExplainedByTheSqlThatThenRunsAndIsNotRunItself() {
    for (String hql :
        List.of(
            "select allowed p.name from Partner p where p.id = 1",
            "from Partner where id = 1",
            "select i.id from Invoice i where i.partner in (from Partner where id = 1)")) {
      db.run(
          ANN,
          em -> {
            em.find(Partner.class, 3L).name = "Changed";
            db.sql();
            QueryExplanation explained =
                RowSieve.callPrivileged(() -> RowSieve.explain(em, em.createQuery(hql)));
            assertThat(db.sql()).isEmpty();
            em.clear();

            Database.query(em, hql);
            assertThat(db.sql()).isEqualTo(explained.sql());
          });
    }
  }

  @Test
  void aQuerysExplanationNamesTheRulesThatItsFieldsTrigger() {
    UserAccess auditor = UserAccess.of("Auditor", "Clerk").with("Strict", true);
    String hql =
        "select allowed p.name, q.name from Partner p, Partner q where q.creditLimit = :limit";

    Golden.assertMatches(
        "query.txt",
        db.call(auditor, em -> RowSieve.explain(em, em.createQuery(hql).setParameter("limit", 1))));
    db.run(
        UserAccess.of("Clerk"),
        em -> {
          assertThat(RowSieve.explain(em, em.createQuery("from Partner")).refusal())
              .contains("none of these roles grants");
          assertThatThrownBy(() -> RowSieve.explain(em, em.createNativeQuery("select 1")))
              .hasMessageContaining("native SQL");
        });
  }

  @Test
  void twoAccessesAreComparedOnlyWithPrivilege() {
    UserAccess auditor = UserAccess.of("Auditor").with("Strict", true);
    db.run(
        ANN,
        em -> {
          denied(() -> RowSieve.compare(em, Partner.class, ANN, BOB)).contains("privileged");
          RowSieve.runPrivileged(
              () -> {
                assertThat(RowSieve.compare(em, Partner.class, ANN, BOB))
                    .hasToString(
                        "Partner\nOnly the first reads 2 rows: 1, 3\nOnly the second reads 1 row: 2");
                assertThat(RowSieve.compare(em, Partner.class, ANN, auditor))
                    .isEqualTo(new AccessComparison(Partner.class, List.of(3L), List.of()));
                assertThat(RowSieve.compare(em, Partner.class, ANN, auditor, "name"))
                    .isEqualTo(new AccessComparison(Partner.class, List.of(), List.of(2L, 4L)));
                assertThat(
                        RowSieve.compare(em, Partner.class, UserAccess.of("Clerk"), BOB)
                            .onlySecond())
                    .containsExactly(2L);
              });
        });
  }

  @Test
  void theLogTellsOfDenialsFiltersAndPrivilegeButOfNoValue() {
    Logger category = Logger.getLogger("io.github.rowsieve");
    Level before = category.getLevel();
    category.setLevel(Level.ALL);
    try {
      List<String> log =
          Warnings.during(
              () -> {
                denied(
                    () -> db.rows(ANN.with("Me", 4711L), "from Partner where creditLimit = 200"));
                RowSieve.runPrivileged(() -> {});
              });

      assertThat(String.join("\n", log))
          .contains("Access denied: READ on Partner", "manager_id=?", "Privileged scope entered")
          .doesNotContain("Birch", "200", "4711");
    } finally {
      category.setLevel(before);
    }
  }
}
