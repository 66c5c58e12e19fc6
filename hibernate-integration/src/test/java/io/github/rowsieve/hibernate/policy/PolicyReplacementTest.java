package io.github.rowsieve.hibernate.policy;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Database.query;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Region;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Replacing the policy while the application runs. */
class PolicyReplacementTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String PARTNERS = "select allowed id from Partner order by 1";

  private static Policy.Builder partners(String rule) {
    return Policy.builder().allow("Manager", Partner.class, rule, EVERYTHING);
  }

  private static void replace(Policy.Builder policy) {
    RowSieve.replacePolicy(db.factory(), policy.build());
  }

  @Test
  void anOpenSessionTakesItUpForQueriesObjectsAndCollections() {
    db.start(ownPartners(), Database.CACHES);
    db.run(
        ANN,
        em -> {
          Supplier<String> cached =
              () ->
                  Database.text(
                      em.createQuery(PARTNERS)
                          .setHint("org.hibernate.cacheable", true)
                          .getResultList());
          Region region = em.find(Region.class, 1L);
          assertThat(cached.get()).isEqualTo("1 3");
          assertThat(region.partners).extracting(Partner::getName).containsOnly("Alder", "Cedar");

          replace(partners("id IN (1, 2)"));

          denied(() -> em.find(Partner.class, 3L));
          assertThat(cached.get()).isEqualTo("1 2");
          assertThat(region.partners).extracting(Partner::getName).containsOnly("Alder", "Birch");
        });
  }

  @Test
  void theNewPolicyJudgesAChangeThatIsNotFlushedYet() {
    db.start(ownPartners());

    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  em.find(Partner.class, 1L).name = "Changed";
                  replace(Policy.builder().allow("Manager", Partner.class));
                }));

    assertThat(db.stored("select name from Partner where id = 1")).isEqualTo("Alder");
  }

  @Test
  void aCollectionLoadedUnderANarrowerPolicyLosesNoRow() {
    db.start(ownPartners());

    db.run(
        ANN,
        em -> {
          Region region = em.find(Region.class, 1L);
          region.visited.removeIf(partner -> partner.getId() == 1);
          replace(Policy.builder().fullRights("Manager"));
        });

    assertThat(db.stored("select p.id from Region r join r.visited p order by 1")).isEqualTo("2 3");
  }

  @Test
  void aWrongPolicyLeavesTheOldOne() {
    db.start(ownPartners());

    assertThatThrownBy(() -> replace(partners("vpi")))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("Did you mean 'vip'?");
    assertThatThrownBy(() -> replace(partners("").allow("Manager", Invoice.class)))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("Invoice: it was open at start-up");
    denied(() -> RowSieve.runInSafeMode(() -> replace(partners(""))));
    RowSieve.reloadRoleFiles(db.factory());

    assertThat(db.rows(ANN, PARTNERS)).isEqualTo("1 3");
  }

  @Test
  void whatWasProtectedStaysSo() {
    db.start(ownPartners(), RowSieveSettings.UNLISTED_ENTITIES, "deny");

    replace(Policy.builder().allow("Manager", Invoice.class, "total > 60"));

    assertThat(db.rows(ANN, "select allowed id from Invoice order by 1")).isEqualTo("20 30");
    denied(() -> db.rows(ANN, PARTNERS));
  }

  @Test
  void aRoleThatIsGoneGrantsNothingEvenToAPrivilegedSession() {
    db.start(ownPartners());
    db.run(
        null,
        em -> {
          RowSieve.enablePrivileged(em, ADMIN);
          assertThat(query(em, PARTNERS)).isEqualTo("1 2 3 4");

          replace(partners(""));

          assertThat(RowSieve.hasAdministration(em)).isFalse();
          denied(() -> query(em, PARTNERS));
        });
    assertThatThrownBy(() -> db.rows(ADMIN, PARTNERS))
        .hasMessageContaining("no role named 'Admin'");
  }

  @Test
  void anOptionKeepsAValueThatWasSetAtRunTime() {
    db.start(partners("").functionalOption("From", 1).functionalOption("To", 4));
    RowSieve.setFunctionalOption(db.factory(), "From", 2);

    replace(
        partners("id BETWEEN &From AND &To").functionalOption("From", 1).functionalOption("To", 3));

    assertThat(db.rows(ANN, PARTNERS)).isEqualTo("2 3");
  }

  @Test
  void aStatementNeverSeesHalfOfEach() throws Exception {
    Function<Integer, Policy.Builder> only =
        id -> partners("id = " + id).allow("Manager", Invoice.class, "partner = " + id);
    db.start(only.apply(1));
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<?> swaps =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; !done.get(); i++) {
                replace(only.apply(1 + i % 2));
              }
            });

    Set<String> seen = new HashSet<>();
    try {
      for (int i = 0; i < 100 || (seen.size() < 2 && i < 10_000); i++) {
        seen.add(db.rows(ANN, "select allowed p.id, i.id from Partner p, Invoice i"));
      }
    } finally {
      done.set(true);
      swaps.get();
    }

    assertThat(seen).containsOnly("1:10", "2:20");
  }
}
