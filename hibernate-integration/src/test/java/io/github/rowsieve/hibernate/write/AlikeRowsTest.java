package io.github.rowsieve.hibernate.write;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Written rows with the same values share one check, and a forbidden one among them is found. */
class AlikeRowsTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String LINKED =
      "I FROM I JOIN Link L ON L.partner = I.partner AND L.manager = &Me";

  /** Ann is linked to partner 2 alone. */
  private static void start(String rule) {
    db.start(Policy.builder().allow("Manager", Invoice.class, rule, EVERYTHING));
  }

  private static List<Invoice> insert(EntityManager em, long... partners) {
    List<Invoice> invoices = new ArrayList<>();
    for (long partner : partners) {
      invoices.add(
          new Invoice(
              50 + invoices.size(),
              em.getReference(Partner.class, partner),
              invoices.size(),
              "2026-05-01"));
    }
    invoices.forEach(em::persist);
    return invoices;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void oneForbiddenRowRefusesTheFlushWhereverItStands(int place) {
    start(LINKED);
    long[] partners = {2, 2, 2};
    partners[place] = 1;

    denied(() -> db.run(ANN, em -> insert(em, partners)));
    db.run(ANN, em -> insert(em, 2, 2, 2));
    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  for (int i = 0; i < partners.length; i++) {
                    Invoice invoice = em.find(Invoice.class, 50L + i);
                    invoice.partner = em.getReference(Partner.class, partners[i]);
                    invoice.total += 10;
                  }
                }));

    assertThat(db.stored("select partner.id, total from Invoice where id >= 50 order by id"))
        .isEqualTo("2:0 2:1 2:2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        " WHERE I.total < 2",
        " WHERE I.Ref <> 52",
        " WHERE I.id < 52",
        " WHERE I.lines.quantity = 1"
      })
  void rowsThatDifferInWhatTheRuleReadsAreNotAlike(String more) {
    start(LINKED + more);

    denied(() -> db.run(ANN, em -> insert(em, 2, 2, 2).get(0).line(500, 1)));

    assertThat(db.stored("select count(*) from Invoice where id >= 50")).isEqualTo("0");
  }

  @Test
  void anIdThatAnEarlierFlushHasDeletedIsCheckedAgain() {
    start(LINKED);

    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  insert(em, 2, 2).forEach(em::remove);
                  em.flush();
                  em.remove(insert(em, 1, 1).get(0));
                }));

    assertThat(db.stored("select count(*) from Invoice where id >= 50")).isEqualTo("0");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFirstRowThatIsChangedOrDeletedAfterItsInsertStandsForNoOther(boolean deleted) {
    start(LINKED);

    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  Invoice first = insert(em, 1, 1).get(0);
                  if (deleted) {
                    em.remove(first);
                  } else {
                    first.partner = em.getReference(Partner.class, 2L);
                  }
                }));

    assertThat(db.stored("select count(*) from Invoice where id >= 50")).isEqualTo("0");
  }
}
