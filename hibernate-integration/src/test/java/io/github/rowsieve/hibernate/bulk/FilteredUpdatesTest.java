package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A bulk update whose rules read nothing that it sets is one statement, and as exact as any other.
 */
class FilteredUpdatesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String LINKED =
      "I FROM I JOIN Link L ON L.partner = I.partner AND L.manager = &Me";
  private static final String TOTALS = "select total from Invoice order by id";

  /** Ann is linked to the partners of invoices 20 and 30. */
  private static void start(String rule) {
    db.change("insert Link (id, manager.id, partner.id) values (2, 1, 3)");
    db.start(Policy.builder().allow("Manager", Invoice.class, rule, EVERYTHING));
  }

  private static int update(String hql, String mode) {
    return db.call(
        ANN, em -> em.createQuery(hql).setHint(RowSieveHints.NAME, mode).executeUpdate());
  }

  private static void assertStatements(int count) {
    assertThat(db.sql()).hasSize(count).first().asString().startsWith("update");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        LINKED,
        "partner IN (SELECT L.partner FROM Link L WHERE L.manager = &Me)",
        "id IN (20, 30)"
      })
  void itTakesOneStatementAndInModeAllOneMore(String rule) {
    start(rule);

    assertThat(
            update(
                "update Invoice set total = total + 1 where total > 80 or total < 80",
                RowSieveHints.ALLOWED))
        .isEqualTo(2);
    if (Database.isMariaDbOrMySql() && rule.contains("Link")) {
      assertThat(db.sql()).as("so that the rows that it skips stay unlocked").hasSize(3);
    } else {
      assertStatements(1);
    }
    assertThat(update("update Invoice set total = total + 1 where total > 60", RowSieveHints.ALL))
        .isEqualTo(2);
    assertStatements(2);
    denied(() -> update("update Invoice set total = 0 where total > 20", RowSieveHints.ALL));
    assertThat(db.stored(TOTALS)).isEqualTo("50 72 92 10");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        LINKED + "| update Invoice set partner.id = 1",
        LINKED + " WHERE I.total < 100 | update Invoice set total = 100",
        "version = 0 | update versioned Invoice set total = 1",
        "total = (SELECT MAX(J.total) FROM Invoice J) | update Invoice set total = 1",
        "Ref IN (SELECT J.Ref FROM Invoice J WHERE J.total > 80) | update Invoice set total = 1",
        "partner.creditLimit > total | update Invoice set total = 1000"
      })
  void whereTheRuleReadsWhatIsSetTheNewRowsAreChecked(String rule, String hql) {
    start(rule);

    denied(() -> update(hql, RowSieveHints.ALLOWED));

    assertThat(db.stored(TOTALS)).isEqualTo("50 70 90 10");
  }

  @Test
  void aRowMayBeUpdatedOutOfSight() {
    db.start(
        Policy.builder()
            .allow("Manager", Invoice.class, "total > 0")
            .allow("Manager", Invoice.class, "partner = 1", Right.UPDATE));

    assertThat(update("update Invoice set total = 0 where id = 10", RowSieveHints.ALL))
        .isEqualTo(1);

    assertThat(db.stored(TOTALS)).isEqualTo("0 70 90 10");
  }

  @Test
  void aLinkThatIsYetToBeFlushedCounts() {
    start(LINKED);

    db.run(
        ANN,
        em -> {
          em.remove(em.find(Shop.Link.class, 1L));
          em.createQuery("update Invoice set total = 0")
              .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)
              .executeUpdate();
        });

    assertThat(db.stored(TOTALS)).isEqualTo("50 70 0 10");
  }

  @ParameterizedTest
  @CsvSource({"3, 1", "1, 0"})
  void aRowThatMovesMeanwhileIsJudgedWhereItHasMovedTo(int partner, int changed) {
    start(LINKED);

    int count =
        Database.whileAnotherCommits(
            "update Invoice set partner_id = " + partner + " where id = 20",
            () -> update("update Invoice set total = 0 where total = 70", RowSieveHints.ALLOWED));

    assertThat(count).isEqualTo(changed);
  }
}
