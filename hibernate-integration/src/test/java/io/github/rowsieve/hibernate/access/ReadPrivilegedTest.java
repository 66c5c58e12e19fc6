package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Region;
import jakarta.persistence.EntityManager;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.query.SelectionQuery;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A block that reads all and writes as the user. Each test runs as a session's first such block,
 * and as a later one, which looks only at what has been loaded since.
 */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class ReadPrivilegedTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String COUNT = "select allowed count(*) from Partner";

  @Parameter boolean later;

  @BeforeEach
  void start() {
    db.start(policy());
  }

  private static Policy.Builder policy() {
    return ownPartners().allow("Manager", Line.class, "quantity < 9", EVERYTHING);
  }

  private void run(Consumer<EntityManager> work) {
    db.run(
        ANN,
        em -> {
          if (later) {
            em.find(Shop.Manager.class, 2L);
            RowSieve.readPrivileged(() -> true);
          }
          work.accept(em);
        });
  }

  private static void read(Runnable block) {
    RowSieve.readPrivileged(
        () -> {
          block.run();
          return true;
        });
  }

  @Test
  void itReadsEveryRowAndLeavesNoneBehind() {
    run(
        em -> {
          read(
              () -> {
                assertThat(Database.query(em, COUNT)).isEqualTo("4");
                assertThat(em.find(Partner.class, 2L).name).isEqualTo("Birch");
                assertThat(em.createNativeQuery("select name from Partner").getResultList())
                    .hasSize(4);
                assertThat(RowSieve.isPrivileged()).isFalse();
              });
          assertThat(Database.query(em, COUNT)).isEqualTo("2");
          denied(() -> em.find(Partner.class, 2L));
        });
  }

  @Test
  void anOwnerThatIsLoadedAfterwardsDoesNotLeadToItsRow() {
    run(
        em -> {
          read(() -> em.find(Partner.class, 2L));
          denied(() -> em.find(Shop.Payment.class, 2L).payer.getName());
        });
  }

  static Stream<Named<Function<EntityManager, Region>>> loads() {
    return Stream.of(
        Named.of("on use", em -> em.find(Region.class, 1L)),
        Named.of(
            "by a fetch",
            em ->
                em.createQuery(
                        "select allowed r from Region r left join fetch r.partners", Region.class)
                    .getSingleResult()));
  }

  @ParameterizedTest
  @MethodSource("loads")
  void aCollectionThatItLoadsIsFilteredAgain(Function<EntityManager, Region> load) {
    for (Object[] settings : List.of(new Object[0], Database.CACHES)) {
      db.start(policy(), settings);
      db.run(ADMIN, em -> Hibernate.initialize(em.find(Region.class, 1L).partners));
      run(
          em -> {
            assertThat(RowSieve.readPrivileged(() -> load.apply(em).partners.size())).isEqualTo(3);
            assertThat(em.find(Region.class, 1L).partners).hasSize(2);
          });
    }
  }

  @ParameterizedTest
  @MethodSource("loads")
  void aCollectionThatTheUserHasLoadedIsWholeInEachBlock(Function<EntityManager, Region> load) {
    run(
        em -> {
          Region region = load.apply(em);
          for (int round = 0; round < 3; round++) {
            assertThat(region.partners).hasSize(2);
            assertThat(RowSieve.readPrivileged(region.partners::size)).isEqualTo(3);
          }
        });
  }

  @Test
  void aCollectionThatAStreamBringsIsWholeInIt() {
    db.start(ownPartners().allow("Manager", Line.class, "quantity = 1 OR quantity = 7"));
    db.change(em -> em.find(Invoice.class, 20L).line(201, 7));
    db.change(em -> em.find(Invoice.class, 30L).line(300, 7).line(301, 8));
    run(
        em -> {
          try (Stream<Invoice> invoices =
              em.createQuery(
                      "select allowed i from Invoice i join fetch i.lines order by i.id",
                      Invoice.class)
                  .getResultStream()) {
            assertThat(invoices.map(invoice -> RowSieve.readPrivileged(invoice.lines::size)))
                .containsExactly(2, 2, 2);
          }
        });
  }

  @Test
  void aLoadThatFailsInItLeavesNoMaskedValue() {
    db.start(policy().maskField("Manager", Partner.class, "name", ""));
    run(
        em -> {
          SelectionQuery<Partner> failing =
              em.unwrap(Session.class)
                  .createSelectionQuery("from Partner order by id", Partner.class)
                  .setTupleTransformer(
                      (row, aliases) -> {
                        Partner partner = (Partner) row[0];
                        if (partner.id == 3) {
                          throw new ArithmeticException();
                        }
                        return partner;
                      });
          read(() -> assertThatThrownBy(failing::list).isInstanceOf(ArithmeticException.class));
          assertThat(em.find(Partner.class, 1L).name).isNull();
        });
  }

  @Test
  void laterBlocksAskNothingAboutTheUsersCollections() {
    run(
        em -> {
          assertThat(em.find(Region.class, 1L).partners).hasSize(2);
          assertThat(em.find(Invoice.class, 20L).lines).hasSize(1);
          read(() -> {});
          db.sql();
          read(() -> {});
          assertThat(db.sql()).isEmpty();
        });
  }

  @Test
  void aForbiddenObjectThatItAddsToTheUsersCollectionIsHiddenAfterwards() {
    db.change(em -> em.find(Region.class, 1L).partners.removeIf(each -> each.id == 2));
    run(
        em -> {
          Region region = em.find(Region.class, 1L);
          assertThat(region.partners).hasSize(2);
          read(() -> region.partners.add(em.find(Partner.class, 2L)));
          assertThat(region.partners).hasSize(2);
        });

    assertThat(db.stored("select size(partners) from Region")).isEqualTo("3");
  }

  @Test
  void aSizeIsNotCarriedInOrOut() {
    run(
        em -> {
          Region region = em.find(Region.class, 1L);
          assertThat(Hibernate.size(region.partners)).isEqualTo(2);
          assertThat(RowSieve.readPrivileged(() -> Hibernate.size(region.partners))).isEqualTo(3);
          assertThat(Hibernate.size(region.partners)).isEqualTo(2);
        });
  }

  @Test
  void aCollectionThatABatchHasLeftEmptyIsWholeInIt() {
    db.start(
        ownPartners().allow("Manager", Line.class, "quantity = 1"),
        "hibernate.default_batch_fetch_size",
        10);
    run(
        em -> {
          List<Invoice> invoices =
              em.createQuery("from Invoice order by id", Invoice.class).getResultList();
          assertThat(invoices.get(0).lines).hasSize(1);
          assertThat(RowSieve.readPrivileged(invoices.get(1).lines::size)).isEqualTo(1);
          assertThat(invoices.get(1).lines).isEmpty();
        });
  }

  @Test
  void aMaskIsLiftedInsideItButNotForAChange() {
    db.start(policy().maskField("Manager", Partner.class, "name", ""));
    run(
        em -> {
          Partner alder = em.find(Partner.class, 1L);
          assertThat(RowSieve.readPrivileged(() -> alder.name)).isEqualTo("Alder");
          Partner cedar = RowSieve.readPrivileged(() -> em.find(Partner.class, 3L));
          assertThat(Stream.of(alder, cedar)).allMatch(partner -> partner.name == null);
          read(() -> alder.creditLimit = 1);
        });
    denied(() -> run(em -> read(() -> em.find(Partner.class, 1L).name = "x")));
    assertThat(db.stored("select name, creditLimit from Partner where id = 1"))
        .isEqualTo("Alder:1");
  }

  static Stream<Named<Consumer<EntityManager>>> forbiddenWrites() {
    return Stream.of(
        Named.of("update", em -> em.find(Partner.class, 2L).name = "x"),
        Named.of("giving away", em -> em.find(Partner.class, 1L).manager = null),
        Named.of("insert", em -> em.persist(new Partner(9, "x", null))),
        Named.of("merge", em -> em.merge(new Partner(4, "x", null))),
        Named.of("remove", em -> em.remove(em.find(Partner.class, 4L))),
        Named.of("orphan", em -> em.find(Invoice.class, 10L).lines.clear()),
        Named.of("values", em -> em.find(Partner.class, 2L).tags.clear()),
        Named.of(
            "unlinking", em -> em.find(Region.class, 1L).partners.removeIf(each -> each.id == 2)),
        Named.of("emptying a bag", em -> em.find(Region.class, 1L).visited.clear()),
        Named.of("reordering", em -> Collections.reverse(em.find(Region.class, 1L).ranking)),
        Named.of("replacing", em -> em.find(Region.class, 1L).agents.clear()),
        Named.of(
            "bulk update", em -> em.createQuery("update Partner set name = 'x'").executeUpdate()),
        Named.of(
            "bulk delete", em -> em.createQuery("delete Partner where id = 4").executeUpdate()),
        Named.of(
            "bulk insert",
            em -> em.createQuery("insert Partner (id, code) values (9, 'x')").executeUpdate()),
        Named.of(
            "native", em -> em.createNativeQuery("update Partner set name = 'x'").executeUpdate()),
        Named.of(
            "native with a result",
            em ->
                em.createNativeQuery("delete from Partner where id = 4 returning id")
                    .getResultList()),
        Named.of(
            "native, after a comment",
            em ->
                em.createNativeQuery("-- the key\nupdate Partner set name = 'x'").getResultList()),
        Named.of(
            "native, of another kind",
            em -> em.createNativeQuery("truncate table partner_tag").getResultList()),
        Named.of(
            "stateless",
            em -> db.stateless(ANN, session -> session.delete(session.get(Partner.class, 4L)))));
  }

  @ParameterizedTest
  @MethodSource("forbiddenWrites")
  void aWriteIsTheUsersOwnWhereverItIsFlushed(Consumer<EntityManager> write) {
    String before = stored();

    denied(() -> run(em -> read(() -> write.accept(em))));
    denied(() -> run(em -> read(() -> write.andThen(EntityManager::flush).accept(em))));
    denied(
        () ->
            run(
                em ->
                    read(
                        () -> {
                          write.accept(em);
                          RowSieve.runPrivileged(em::flush);
                        })));

    assertThat(stored()).isEqualTo(before);
  }

  private static String stored() {
    return Stream.of(
            "select id, name, manager.id, size(tags) from Partner order by id",
            "select size(partners), size(visited), size(agents) from Region",
            "select p.id from Region r join r.ranking p order by index(p)",
            "select count(*) from Line")
        .map(db::stored)
        .collect(joining("; "));
  }

  @Test
  void whatTheUserMayWriteIsWritten() {
    run(
        em ->
            read(
                () -> {
                  em.find(Partner.class, 1L).name = em.find(Partner.class, 2L).name;
                  em.find(Region.class, 1L).partners.removeIf(each -> each.id == 3);
                  em.createQuery("update Partner set creditLimit = 7 where id = 3").executeUpdate();
                  assertThat(RowSieve.can(em, Right.READ, Partner.class, 2L)).isTrue();
                  assertThat(RowSieve.can(em, Right.UPDATE, Partner.class, 2L)).isFalse();
                }));

    assertThat(db.stored("select p.name from Region r join r.partners p order by p.id"))
        .isEqualTo("Birch Birch");
    assertThat(db.stored("select creditLimit from Partner where id = 3")).isEqualTo("7");
  }

  @Test
  void otherScopesKeepTheirMeaningAroundItAndInsideIt() {
    run(
        em -> {
          RowSieve.runPrivileged(() -> read(() -> em.find(Partner.class, 2L).name = "outer"));
          read(() -> RowSieve.runPrivileged(() -> em.find(Partner.class, 4L).name = "inner"));
          read(() -> RowSieve.runPrivileged(() -> em.find(Region.class, 1L).visited.clear()));
          RowSieve.runInSafeMode(
              () -> read(() -> assertThat(Database.query(em, COUNT)).isEqualTo("2")));
          read(
              () ->
                  RowSieve.runAs(BOB, () -> assertThat(Database.query(em, COUNT)).isEqualTo("1")));
        });

    assertThat(db.stored("select name from Partner order by id"))
        .isEqualTo("Alder outer Cedar inner");
    assertThat(db.stored("select size(visited) from Region")).isEqualTo("0");
  }
}
