package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How a query's mode is chosen, and what ALL promises. */
class ModesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String PARTNERS = "select p.id from Partner p order by 1";

  private static String hinted(EntityManager em, String hql, String hint) {
    return Database.text(em.createQuery(hql).setHint(RowSieveHints.NAME, hint).getResultList());
  }

  @Test
  void theNearestChoiceWins() {
    db.start(ownPartners(), RowSieveSettings.DEFAULT_MODE, "allowed");
    db.run(
        ANN,
        em -> {
          assertThat(Database.query(em, PARTNERS)).as("the setting").isEqualTo("1 3");
          RowSieve.setMode(em, QueryMode.ALL);
          denied(() -> Database.query(em, PARTNERS));
          RowSieve.runInMode(
              QueryMode.ALLOWED,
              () -> {
                assertThat(Database.query(em, PARTNERS)).as("the scope").isEqualTo("1 3");
                RowSieve.runInMode(QueryMode.ALL, () -> denied(() -> Database.query(em, PARTNERS)));
                denied(() -> hinted(em, PARTNERS, RowSieveHints.ALL));
                assertThat(
                        hinted(
                            em,
                            "SELECT  Allowed p.id from Partner p order by 1",
                            RowSieveHints.ALL))
                    .as("the keyword")
                    .isEqualTo("1 3");
              });
          denied(() -> Database.query(em, PARTNERS));
        });
  }

  @Test
  void aNamedQueryKeepsItsKeywordOrHint() {
    EntityManagerFactory factory = db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          factory.addNamedQuery(
              "keyword", em.createQuery("select allowed p.id from Partner p order by 1"));
          factory.addNamedQuery(
              "hint",
              em.createQuery(PARTNERS)
                  .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED + " partner list"));

          assertThat(em.createNamedQuery("keyword").getResultList()).hasToString("[1, 3]");
          assertThat(em.createNamedQuery("hint").getResultList()).hasToString("[1, 3]");
        });
  }

  @Test
  void aMisspeltHintIsAnError() {
    db.start(ownPartners());

    assertThatThrownBy(() -> db.run(ANN, em -> hinted(em, PARTNERS, "rowsieve:alowed")))
        .hasMessageContaining("Did you mean 'rowsieve:allowed'?");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select allowed from Partner allowed",
        "select allowed.id from Partner allowed",
        "select p.id from Partner p where p.name <> 'select allowed x'"
      })
  void theWordIsAKeywordOnlyWhereItCanBeNothingElse(String query) {
    db.start(ownPartners());

    denied(() -> db.rows(ANN, query));
    assertThat(db.rows(ADMIN, query)).isEqualTo(db.stored(query));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/* it's */ select allowed p.id from Partner p where p.name <> 'x' order by 1",
        "select /* , */ allowed(p.id) from Partner p order by 1",
        "select allowed p.id from Partner p where p.id < 3 union all select q.id from Partner q where q.id > 2"
      })
  void theKeywordFollowsTheFirstSelect(String query) {
    db.start(ownPartners());

    assertThat(db.rows(ANN, query)).isEqualTo("1 3");
  }

  @Test
  void theAccessAtExecutionDecides() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          var query = em.createQuery("select allowed p.id from Partner p order by 1", Long.class);

          assertThat(RowSieve.callPrivileged(query::getResultList)).containsExactly(1L, 2L, 3L, 4L);
          assertThat(query.getResultList()).containsExactly(1L, 3L);
          RowSieve.enable(em, BOB);
          assertThat(query.getResultList()).containsExactly(2L);
        });
  }

  @Test
  void allMayThrowForAForbiddenRowBeyondThePageButIsNeverShort() {
    db.start(ownPartners());

    denied(() -> db.run(ANN, em -> em.createQuery(PARTNERS).setMaxResults(2).getResultList()));
    denied(() -> db.run(ANN, em -> em.createQuery(PARTNERS).getResultStream().close()));
  }

  @Test
  void aDenialTellsThatAMatchingRowExistsAndNothingOfIt() {
    db.start(ownPartners());

    assertThat(db.rows(ANN, "select id from Partner where creditLimit = 201")).isEmpty();
    denied(() -> db.rows(ANN, "select name from Partner where creditLimit = 200"))
        .doesNotContain("Birch", "200");
  }

  @Test
  void aWriterBetweenProbeAndQueryCannotSlipAForbiddenValuePastAll() {
    AtomicInteger statements = new AtomicInteger();
    db.start(
        ownPartners(),
        "hibernate.session_factory.statement_inspector",
        (StatementInspector)
            sql -> {
              if (sql.contains(".name") && statements.incrementAndGet() == 1) {
                db.change("update Partner set manager.id = 2, name = 'Secret' where id = 1");
              }
              return sql;
            });

    assertThat(db.rows(ANN, "select name from Partner where id = (select min(id) from Manager)"))
        .doesNotContain("Secret");
    assertThat(db.stored("select name from Partner where id = 1")).isEqualTo("Secret");
  }
}
