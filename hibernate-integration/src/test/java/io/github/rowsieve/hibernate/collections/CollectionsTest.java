package io.github.rowsieve.hibernate.collections;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Note;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Region;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Collections with hidden elements. Each of the region's holds partner 2, which Ann may not read.
 */
class CollectionsTest {
  @RegisterExtension static final Database db = Shop.database();

  private static String stored(String collection) {
    return db.stored("select p.id from Region r join r." + collection + " p order by 1");
  }

  private static void change(Consumer<Region> change) {
    db.run(ANN, em -> change.accept(em.find(Region.class, 1L)));
  }

  @BeforeEach
  void start() {
    db.start(ownPartners().role("Guest"));
  }

  @Test
  void onlyReadableElementsLoad() {
    change(
        region -> {
          assertThat(region.partners)
              .extracting(Partner::getName)
              .containsExactlyInAnyOrder("Alder", "Cedar");
          assertThat(region.visited)
              .extracting(Partner::getName)
              .containsExactlyInAnyOrder("Alder", "Cedar");
          assertThat(region.ranking).hasToString("[Alder, Cedar]");
          assertThat(region.agents).hasToString("[Alder]");
        });

    assertThat(db.sql()).as("reading writes nothing").allMatch(sql -> sql.startsWith("select"));
  }

  @Test
  void sizeAndContainsAgreeWithoutLoadingFirst() {
    db.run(
        ANN,
        em -> {
          Region region = em.find(Region.class, 1L);

          assertThat(Hibernate.size(region.partners)).isEqualTo(2);
          assertThat(Hibernate.contains(region.visited, em.getReference(Partner.class, 2L)))
              .isFalse();
          assertThat(Hibernate.contains(region.agents, em.getReference(Partner.class, 1L)))
              .isTrue();
          assertThat(Hibernate.get(region.ranking, 0).getName()).isEqualTo("Alder");
        });
  }

  @Test
  void aFetchedIndexedListHasNoGapsAndCannotBeStreamed() {
    db.run(
        ANN,
        em -> {
          TypedQuery<Region> query =
              em.createQuery(
                  "select allowed r from Region r left join fetch r.ranking", Region.class);

          denied(query::getResultStream).contains("streaming a fetched list");
          assertThat(query.getSingleResult().ranking).hasToString("[Alder, Cedar]");
        });
  }

  @Test
  void withNoRightOnTheElementsLoadingIsAViolation() {
    db.run(
        UserAccess.of("Guest"),
        em ->
            denied(() -> Hibernate.initialize(em.find(Region.class, 1L).partners))
                .contains("READ on Partner"));
  }

  @Test
  void subselectAndBatchFetchingFilterToo() {
    for (Object[] setting :
        List.of(
            new Object[] {"hibernate.use_subselect_fetch", true},
            new Object[] {"hibernate.default_batch_fetch_size", 8})) {
      db.start(
          ownPartners()
              .allow("Manager", Line.class, "quantity > 1")
              .allow("Manager", Invoice.class, "total < 90"),
          setting);
      db.run(
          ANN,
          em ->
              assertThat(
                      em.createQuery("select allowed i from Invoice i order by i.id", Invoice.class)
                          .getResultList())
                  .extracting(invoice -> invoice.lines.toString())
                  .containsExactly("[L101]", "[L200]", "[]"));
    }
  }

  @Test
  void removingAndAddingKeepsHiddenElements() {
    change(
        region ->
            List.of(region.partners, region.visited, region.agents)
                .forEach(partners -> partners.removeIf(partner -> partner.getId() == 1)));
    assertThat(List.of(stored("partners"), stored("visited"), stored("agents")))
        .containsExactly("2 3", "2 3", "2");

    db.run(
        ANN,
        em -> {
          Region region = em.find(Region.class, 1L);
          List.of(region.partners, region.visited, region.agents)
              .forEach(partners -> partners.add(em.find(Partner.class, 1L)));
        });
    assertThat(List.of(stored("partners"), stored("visited"), stored("agents")))
        .containsExactly("1 2 3", "1 2 3", "1 2");
  }

  @Test
  void clearingKeepsHiddenElements() {
    change(
        region ->
            List.of(region.partners, region.visited, region.agents).forEach(Collection::clear));

    assertThat(List.of(stored("partners"), stored("visited"), stored("agents"))).containsOnly("2");
  }

  @Test
  void replacingKeepsHiddenElementsWhetherOrNotTheOldOneWasLoaded() {
    change(
        region -> {
          region.partners = new HashSet<>(region.partners);
          region.visited = new ArrayList<>();
          region.agents = null;
        });

    assertThat(List.of(stored("partners"), stored("visited"), stored("agents")))
        .containsExactly("1 2 3", "2", "2");
  }

  @Test
  void mergingAFilteredCopyKeepsHiddenElements() {
    Region detached =
        db.call(
            ANN,
            em -> {
              Region region = em.find(Region.class, 1L);
              Stream.of(region.partners, region.visited, region.ranking)
                  .forEach(Hibernate::initialize);
              return region;
            });
    List.of(detached.partners, detached.visited)
        .forEach(partners -> partners.removeIf(partner -> partner.getId() == 3));

    db.run(ANN, em -> em.merge(detached));
    assertThat(List.of(stored("partners"), stored("visited"), stored("ranking")))
        .containsExactly("1 2", "1 2", "1 2 3");
  }

  @Test
  void anIndexedListWithHiddenElementsRefusesTheChange() {
    denied(() -> change(region -> Collections.reverse(region.ranking))).contains("Region.ranking");

    assertThat(db.stored("select p.id from Region r join r.ranking p order by index(p)"))
        .isEqualTo("2 1 3");
  }

  @Test
  void aHiddenRowCannotBeTakenFromItsOwner() {
    denied(
            () ->
                db.run(
                    ANN,
                    em -> {
                      Region other = new Region();
                      other.id = 2L;
                      other.agents.add(em.getReference(Partner.class, 2L));
                      em.persist(other);
                    }))
        .contains("Region.agents");

    assertThat(db.stored("select r.id, p.id from Region r join r.agents p order by 2"))
        .isEqualTo("1:1 1:2");
  }

  @Test
  void deletingAnOwnerWithHiddenElementsIsAViolation() {
    denied(() -> db.run(ANN, em -> em.remove(em.getReference(Region.class, 1L))))
        .contains("rows that the user may not read");
    denied(() -> db.stateless(ANN, session -> session.delete(session.get(Region.class, 1L))));

    assertThat(List.of(stored("partners"), stored("agents"))).containsExactly("1 2 3", "1 2");
  }

  @Test
  void aStatelessUpdateMayNotRewriteACollectionWithHiddenElements() {
    Region forged = new Region();
    forged.id = 1L;

    denied(() -> db.stateless(ANN, session -> session.update(forged)));
    assertThat(stored("partners")).isEqualTo("1 2 3");
  }

  @Test
  void orphanRemovalAndCascadesLeaveHiddenChildren() {
    db.start(Policy.builder().allow("Manager", Line.class, "quantity < 5", EVERYTHING));

    denied(() -> db.run(ANN, em -> em.remove(em.find(Invoice.class, 10L))))
        .contains("Invoice.lines");
    db.run(ANN, em -> em.find(Invoice.class, 10L).lines.clear());
    assertThat(db.stored("select id from Line order by 1")).isEqualTo("101 200");
  }

  @Test
  void theDatabasesOwnCascadeMayNotReachAHiddenRow() {
    db.change(
        em -> {
          em.persist(new Note(2, em.find(Invoice.class, 30L)));
          em.persist(new Note(1, em.find(Invoice.class, 40L)));
        });
    db.start(Policy.builder().allow("Manager", Note.class, "author = &Me", EVERYTHING));

    denied(() -> db.run(ANN, em -> em.remove(em.find(Invoice.class, 30L))))
        .contains("DELETE on Note", "@OnDelete");
    denied(
        () ->
            db.run(ANN, em -> em.createQuery("delete from Invoice where id = 30").executeUpdate()));
    db.run(ANN, em -> em.remove(em.find(Invoice.class, 40L)));
    assertThat(db.stored("select author from Note")).isEqualTo("2");
  }
}
