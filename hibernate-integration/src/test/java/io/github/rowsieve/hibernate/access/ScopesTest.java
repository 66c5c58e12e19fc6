package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.PrivilegedScope;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Payment;
import io.github.rowsieve.hibernate.support.Shop.Region;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Privileged blocks and sessions, and safe mode. */
class ScopesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String COUNT = "select allowed count(*) from Partner";
  private static final String NAMES = "select name from Partner order by id";

  @BeforeEach
  void start() {
    db.start(ownPartners().allow("Manager", Line.class, "quantity < 9", EVERYTHING));
  }

  @Test
  void eachFormLiftsTheChecksAndPutsThemBack() {
    db.run(
        ANN,
        em -> {
          RowSieve.runPrivileged(() -> assertThat(Database.query(em, COUNT)).isEqualTo("4"));
          assertThat(RowSieve.callPrivileged(() -> em.find(Partner.class, 2L).name))
              .isEqualTo("Birch");
          try (PrivilegedScope unused = RowSieve.privileged()) {
            assertThat(RowSieve.isPrivileged()).isTrue();
            assertThat(db.rows(null, COUNT)).as("a session with no access").isEqualTo("4");
          }

          assertThat(RowSieve.isPrivileged()).isFalse();
          assertThat(Database.query(em, COUNT)).isEqualTo("2");
        });
  }

  @Test
  void privilegeStaysOnItsThread() {
    String elsewhere =
        RowSieve.callPrivileged(
            () ->
                CompletableFuture.supplyAsync(
                        () -> db.rows(ANN, COUNT), task -> new Thread(task).start())
                    .join());

    assertThat(elsewhere).isEqualTo("2");
  }

  @Test
  void scopesNestAndClosingOnceTooOftenThrows() {
    PrivilegedScope outer = RowSieve.privileged();
    PrivilegedScope inner = RowSieve.privileged();
    inner.close();
    assertThatThrownBy(inner::close).isInstanceOf(IllegalStateException.class);
    assertThat(RowSieve.isPrivileged()).isTrue();

    outer.close();
    assertThat(RowSieve.isPrivileged()).isFalse();
  }

  @Test
  void aScopeLeftOpenEndsWithItsBlockAlsoOnAnException() {
    db.run(
        ANN,
        em -> {
          assertThatThrownBy(
                  () ->
                      RowSieve.runPrivileged(
                          () -> {
                            RowSieve.privileged();
                            throw new IllegalStateException("boom");
                          }))
              .hasMessage("boom");

          assertThat(RowSieve.isPrivileged()).isFalse();
          assertThat(Database.query(em, COUNT)).isEqualTo("2");
        });
  }

  @Test
  void aBlocksChangesAreNotRefusedForBeingFlushedAfterIt() {
    db.run(
        ANN,
        em ->
            RowSieve.runPrivileged(
                () -> {
                  Partner birch = em.find(Partner.class, 2L);
                  birch.name = "Beech";
                  birch.tags.add("green");
                  em.remove(em.find(Partner.class, 4L));
                  em.persist(new Partner(5, "Elm", null));
                  em.find(Invoice.class, 30L).line(300, 99);
                }));

    assertThat(db.stored(NAMES)).isEqualTo("Alder Beech Cedar Elm");
    assertThat(db.stored("select quantity from Line where id = 300")).isEqualTo("99");
  }

  @Test
  void aPendingChangeDoesNotBecomePrivilegedBecauseABlockFlushesIt() {
    List<Consumer<EntityManager>> forbiddenChanges =
        List.of(
            em -> em.find(Partner.class, 1L).manager = null,
            em -> em.persist(new Partner(5, "Elm", null)),
            em -> em.find(Invoice.class, 30L).line(300, 99));

    forbiddenChanges.forEach(
        change ->
            denied(
                () ->
                    db.run(
                        ANN,
                        em -> {
                          change.accept(em);
                          RowSieve.runPrivileged(
                              () -> {
                                em.find(Partner.class, 1L).name = "Also changed by the block";
                                em.flush();
                              });
                        })));
    assertThat(db.stored(NAMES)).isEqualTo("Alder Birch Cedar Daisy");
  }

  @Test
  void aLaterChangeToWhatABlockReturnedIsChecked() {
    List<Consumer<Partner>> changes =
        List.of(
            partner -> partner.name = "Mine",
            partner -> partner.address.city = "Mine",
            partner -> partner.tags.add("mine"));

    changes.forEach(
        change ->
            denied(
                () ->
                    db.run(
                        ANN,
                        em ->
                            change.accept(
                                RowSieve.callPrivileged(
                                    () -> {
                                      Partner birch = em.find(Partner.class, 2L);
                                      birch.tags.add("green");
                                      birch.creditLimit = 0;
                                      return birch;
                                    })))));
    assertThat(db.stored("select name, creditLimit from Partner where id = 2"))
        .isEqualTo("Birch:200");
  }

  @Test
  void aChangeIsJudgedByTheAccessItWasMadeUnder() {
    db.run(
        ANN,
        em -> {
          em.find(Partner.class, 1L).name = "By Ann";
          RowSieve.enable(em, BOB);
          em.find(Partner.class, 2L).name = "By Bob";
        });
    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  em.find(Partner.class, 3L).manager = null;
                  RowSieve.enable(em, ADMIN);
                }));

    assertThat(db.stored(NAMES)).isEqualTo("By Ann By Bob Cedar Daisy");
  }

  @Test
  void afterABlockItsRowsAreNotHandedOutAndItsCollectionsAreFilteredAgain() {
    db.run(
        ANN,
        em -> {
          Region region = em.find(Region.class, 1L);
          Set<Partner> partners = region.partners;
          assertThat(region.visited).hasSize(2);

          RowSieve.runPrivileged(
              () ->
                  assertThat(List.of(partners, region.visited, region.ranking))
                      .allMatch(all -> all.size() == 3));

          assertThat(List.of(partners, region.visited, region.ranking))
              .allMatch(visible -> visible.size() == 2);
          assertThat(Database.query(em, "select allowed p from Partner p order by p.id"))
              .isEqualTo("Alder Cedar");
          RowSieve.enable(em, BOB);
          assertThat(partners).hasToString("[Birch]");
          denied(() -> em.find(Partner.class, 1L));
        });
  }

  @Test
  void anOwnerLoadedAfterABlockDoesNotLeadToItsRows() {
    db.run(
        ANN,
        em -> {
          RowSieve.runPrivileged(() -> Database.query(em, "from Partner"));
          Payment payment =
              em.createQuery(
                      "select allowed p from Payment p left join fetch p.payer where p.id = 2",
                      Payment.class)
                  .getSingleResult();

          List.of(em.find(Invoice.class, 20L).partner, payment.payer, payment.payee)
              .forEach(birch -> denied(birch::getName));
          assertThat(em.find(Invoice.class, 10L).partner.getName()).isEqualTo("Alder");
          denied(
              () ->
                  Versions.findByNaturalIds(
                      em.unwrap(Session.class), Partner.class, List.of("P2")));
          payment.amount = 5;
        });

    assertThat(db.stored("select amount, payer.id, payee.id from Payment where id = 2"))
        .isEqualTo("5:2:2");
  }

  @Test
  void anIterationGoesOnAcrossBlocks() {
    Region region =
        db.call(
            ANN,
            em -> {
              Region loaded = em.find(Region.class, 1L);
              assertThat(loaded.visited).hasSize(2);
              loaded.partners.removeIf(
                  partner ->
                      RowSieve.callPrivileged(
                          () -> loaded.visited.size() == 3 && partner.getId() == 3));
              return loaded;
            });

    assertThat(db.stored("select p.id from Region r join r.partners p order by 1"))
        .isEqualTo("1 2");
    assertThat(region.visited).as("still loaded after its session").hasSize(2);
  }

  @Test
  void aDeletionIsJudgedByWhoeverDeletes() {
    db.start(Policy.builder().allow("Manager", Line.class, Right.READ, Right.UPDATE));

    denied(
            () ->
                db.run(
                    ANN,
                    em -> {
                      Invoice invoice = em.find(Invoice.class, 10L);
                      RowSieve.runPrivileged(() -> em.find(Line.class, 100L).quantity++);
                      invoice.lines.clear();
                    }))
        .contains("DELETE on Line");
    denied(
            () ->
                db.run(
                    ANN,
                    em -> {
                      em.find(Invoice.class, 10L).lines.clear();
                      RowSieve.runPrivileged(em::flush);
                    }))
        .contains("DELETE on Line");
    db.run(
        ANN,
        em -> {
          Line line = em.find(Line.class, 200L);
          line.quantity++;
          RowSieve.runPrivileged(() -> em.remove(line));
        });
    assertThat(db.stored("select id from Line order by 1")).isEqualTo("100 101");
  }

  @Test
  void aCollectionThatABlockChangedIsSavedAndFilteredAgain() {
    db.run(
        ANN,
        em -> {
          Region region = em.find(Region.class, 1L);
          RowSieve.runPrivileged(() -> region.partners.add(em.find(Partner.class, 4L)));

          assertThat(region.partners).hasSize(2);
        });

    assertThat(db.stored("select size(r.partners) from Region r")).isEqualTo("4");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aHiddenRowThatABlockAddsToAnUnloadedCollectionStaysHidden(boolean loadedBefore) {
    db.start(Policy.builder().allow("Manager", Line.class, "quantity < 5"));
    db.run(
        ANN,
        em -> {
          Invoice invoice = em.find(Invoice.class, 10L);
          if (loadedBefore) {
            Hibernate.initialize(invoice.lines);
          }
          RowSieve.runPrivileged(() -> invoice.line(102, 7).line(103, 2));

          assertThat(invoice.lines).extracting(line -> line.id).containsOnly(100L, 103L);
        });

    assertThat(db.stored("select count(*) from Line where invoice.id = 10")).isEqualTo("4");
  }

  @Test
  void aValueCollectionOfAForbiddenObjectDoesNotLoadAfterTheBlock() {
    db.run(
        ANN,
        em -> {
          Partner birch = RowSieve.callPrivileged(() -> em.find(Partner.class, 2L));

          denied(() -> Hibernate.initialize(birch.tags));
          denied(() -> Hibernate.size(birch.tags));
        });
  }

  @Test
  void aPrivilegedSessionNeedsAdministrationAndCannotBeSwitchedOff() {
    db.run(
        null,
        em -> {
          denied(() -> RowSieve.enablePrivileged(em, ANN)).contains("Administration");
          RowSieve.enablePrivileged(em, ADMIN);

          assertThat(
                  em.createNativeQuery("select count(*) from Partner", Long.class)
                      .getSingleResult())
              .isEqualTo(4L);
          assertThatThrownBy(() -> RowSieve.enable(em, ANN))
              .isInstanceOf(IllegalStateException.class)
              .hasMessageContaining("cannot be switched off");
        });
  }

  @Test
  void safeModeSuspendsPrivilegeAndIgnoresRequestsForIt() {
    db.run(
        ANN,
        em ->
            RowSieve.runPrivileged(
                () -> {
                  em.find(Partner.class, 2L);
                  RowSieve.runInSafeMode(
                      () -> {
                        assertThat(RowSieve.callPrivileged(RowSieve::isPrivileged)).isFalse();
                        assertThat(RowSieve.callPrivileged(() -> Database.query(em, COUNT)))
                            .isEqualTo("2");
                        denied(() -> em.find(Partner.class, 2L));
                      });
                  assertThat(Database.query(em, COUNT)).isEqualTo("4");
                }));
  }

  @Test
  void safeModeRefusesEveryWayOut() {
    db.start(ownPartners(), RowSieveSettings.NATIVE_SQL, "allow");
    db.run(
        ANN,
        em -> {
          try (PrivilegedScope outer = RowSieve.privileged()) {
            RowSieve.runInSafeMode(
                () -> {
                  denied(() -> RowSieve.enable(em, ADMIN)).contains("safe mode");
                  denied(() -> RowSieve.setFunctionalOption(db.factory(), "Any", true))
                      .contains("safe mode");
                  denied(
                          () ->
                              em.createNativeQuery("select 1")
                                  .setHint(RowSieveHints.NAME, RowSieveHints.UNCHECKED_SQL)
                                  .getResultList())
                      .contains("safe mode");
                  assertThatThrownBy(outer::close).isInstanceOf(IllegalStateException.class);
                });
          }
        });
  }

  @Test
  void aRefusedWriteIsRolledBackEvenIfTheSessionJustCloses() {
    try (EntityManager em = db.factory().createEntityManager()) {
      RowSieve.enable(em, ANN);
      em.getTransaction().begin();
      em.find(Partner.class, 1L).manager = null;
      denied(em::flush);
    }

    assertThat(db.stored("select manager.id from Partner where id = 1")).isEqualTo("1");
  }
}
