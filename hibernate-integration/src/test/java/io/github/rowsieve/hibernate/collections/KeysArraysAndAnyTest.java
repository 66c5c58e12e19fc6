package io.github.rowsieve.hibernate.collections;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderColumn;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.annotations.AnyDiscriminatorValue;
import org.hibernate.annotations.AnyKeyJavaClass;
import org.hibernate.annotations.ManyToAny;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Collections that hold protected entities as keys, in arrays or through an {@code @Any}. The
 * oracle tries the usual changes to them.
 */
class KeysArraysAndAnyTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final UserAccess OTHER = UserAccess.of("R").with("Me", 2L);

  @Entity(name = "Store")
  static class Store {
    @Id Long id;
    long owner;

    long owner() {
      return owner;
    }
  }

  @Entity(name = "Leaflet")
  static class Leaflet {
    @Id Long id = 2L;
  }

  @Embeddable
  record Spot(int aisle, int shelf) {}

  @Entity(name = "Brand")
  static class Brand {
    @Id Long id = 1L;
    @ElementCollection Map<Store, Integer> stock = new HashMap<>();

    @ManyToMany
    @JoinTable(name = "Brand_tour")
    @OrderColumn(name = "place")
    Store[] tour = {};

    @OneToMany
    @JoinColumn(name = "brand")
    @OrderColumn(name = "place")
    List<Store> route = new ArrayList<>();

    @OneToMany
    @JoinColumn(name = "labeller")
    @MapKeyColumn(name = "label")
    Map<String, Store> labels = new HashMap<>();

    @OneToMany
    @JoinColumn(name = "placer")
    Map<Spot, Store> spots = new HashMap<>();

    @ManyToAny
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "S", entity = Store.class)
    @AnyDiscriminatorValue(discriminator = "L", entity = Leaflet.class)
    @Column(name = "kind")
    @JoinTable(
        name = "Brand_links",
        joinColumns = @JoinColumn(name = "brand"),
        inverseJoinColumns = @JoinColumn(name = "link"))
    List<Object> links = new ArrayList<>();
  }

  @RegisterExtension
  static final Database db =
      new Database(KeysArraysAndAnyTest::seed, Store.class, Leaflet.class, Brand.class);

  /** Store 2 is hidden from the user, and has the id of the leaflet. */
  private static void seed(EntityManager em) {
    Brand brand = new Brand();
    for (long id = 1; id <= 5; id++) {
      Store store = new Store();
      store.id = id;
      store.owner = id == 2 ? 2 : 1;
      em.persist(store);
      if (id <= 3) {
        brand.stock.put(store, (int) id * 10);
        brand.route.add(store);
        brand.labels.put("k" + id, store);
        brand.links.add(store);
        brand.spots.put(new Spot(1, (int) id), store);
      }
    }
    brand.tour = brand.route.toArray(Store[]::new);
    brand.links.add(new Leaflet());
    em.persist(brand.links.get(3));
    em.persist(brand);
  }

  @BeforeEach
  void start() {
    db.start(
        Policy.builder()
            .allow("R", Store.class, "owner = &Me", Right.READ, Right.UPDATE)
            .role("None"));
  }

  private static List<Long> ids(Collection<Store> stores) {
    return stores.stream()
        .map(store -> store == null ? null : ((Store) Hibernate.unproxy(store)).id)
        .toList();
  }

  @Test
  void anEntryWithAForbiddenKeyIsHiddenAndStays() {
    assertThat(db.rows(USER, "select allowed sum(s) from Brand b join b.stock s")).isEqualTo("40");
    denied(() -> db.rows(USER, "select sum(s) from Brand b join b.stock s"))
        .contains("READ on Store");
    db.run(
        USER,
        em -> {
          Brand brand = em.find(Brand.class, 1L);
          assertThat(brand.stock.values()).containsExactlyInAnyOrder(10, 30);
          brand.stock.clear();
          brand.labels = new HashMap<>(Map.of("k4", em.find(Store.class, 4L)));
        });

    assertThat(db.stored("select s from Brand b join b.stock s")).isEqualTo("20");
    assertThat(db.stored("select key(s) from Brand b join b.labels s order by 1"))
        .isEqualTo("k2 k4");
  }

  @Test
  void aReadOnlyBlockThatFlushesDoesNotTakeAHiddenEntryForASeenOne() {
    denied(
        () ->
            db.run(
                USER,
                em -> {
                  em.find(Brand.class, 1L).labels = new HashMap<>();
                  RowSieve.readPrivileged(
                      () -> {
                        em.flush();
                        return true;
                      });
                }));

    assertThat(db.stored("select size(labels) from Brand")).isEqualTo("3");
  }

  @Test
  void aNewEntryCannotTakeTheKeyOfAHiddenOne() {
    denied(
            () ->
                db.run(
                    USER,
                    em -> em.find(Brand.class, 1L).labels.put("k2", em.find(Store.class, 4L))))
        .contains("Brand.labels");
    denied(
            () ->
                db.run(
                    USER,
                    em -> em.find(Brand.class, 1L).stock.put(em.getReference(Store.class, 2L), 0)))
        .contains("Brand.stock");
    denied(
            () ->
                db.run(
                    USER,
                    em ->
                        em.find(Brand.class, 1L)
                            .spots
                            .put(new Spot(1, 2), em.find(Store.class, 4L))))
        .contains("Brand.spots");
    db.run(
        USER, em -> em.find(Brand.class, 1L).spots.put(new Spot(2, 2), em.find(Store.class, 4L)));

    assertThat(db.stored("select s.id from Brand b join b.labels s order by 1")).isEqualTo("1 2 3");
  }

  @Test
  void anAnyHidesOnlyTheRowsOfTheProtectedEntityAndNeedsNoGrant() {
    db.run(
        UserAccess.of("None"),
        em -> {
          List<Object> links = em.find(Brand.class, 1L).links;
          assertThat(Hibernate.size(links)).isEqualTo(1);
          assertThat(links).singleElement().isInstanceOf(Leaflet.class);
          links.clear();
        });

    assertThat(db.stored("select size(links) from Brand")).isEqualTo("3");
  }

  @Test
  void anArrayFollowsWhoeverIsActing() {
    db.run(
        USER,
        em -> {
          Brand brand =
              RowSieve.callPrivileged(
                  () -> {
                    Brand loaded = em.find(Brand.class, 1L);
                    assertThat(ids(List.of(loaded.tour))).containsExactly(1L, 2L, 3L);
                    return loaded;
                  });
          assertThat(ids(List.of(brand.tour))).containsExactly(1L, 3L);
          RowSieve.enable(em, OTHER);
          assertThat(ids(List.of(brand.tour))).containsExactly(2L);
        });
    denied(() -> db.run(USER, em -> em.find(Brand.class, 1L).tour[0] = em.find(Store.class, 4L)))
        .contains("Brand.tour");

    assertThat(db.stored("select s.id from Brand b join b.tour s order by index(s)"))
        .isEqualTo("1 2 3");
  }

  @Test
  void aGapStaysWhereNothingIsHidden() {
    db.change(em -> em.find(Brand.class, 1L).route.set(1, null));

    db.run(
        USER,
        em -> {
          List<Store> route = em.find(Brand.class, 1L).route;
          assertThat(Hibernate.size(route)).isEqualTo(3);
          assertThat(ids(route)).containsExactly(1L, null, 3L);
          route.set(1, em.find(Store.class, 4L));
        });

    assertThat(db.stored("select s.id from Brand b join b.route s order by index(s)"))
        .isEqualTo("1 4 3");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void whatAnotherTransactionAddsToAListIsInTheWayOnlyIfItIsHidden(long owner) {
    db.change("update Store set owner = 1");
    db.change("update Store set owner = " + owner + " where id = 5");
    Runnable edit =
        () ->
            db.run(
                USER,
                em -> {
                  em.find(Brand.class, 1L).route.set(0, em.find(Store.class, 4L));
                  db.change(
                      other -> other.find(Brand.class, 1L).route.add(other.find(Store.class, 5L)));
                });

    if (owner == 1) {
      edit.run();
    } else {
      denied(edit).contains("Brand.route");
    }

    assertThat(db.stored("select s.id from Brand b join b.route s order by index(s)"))
        .isEqualTo(owner == 1 ? "4 2 3 5" : "1 2 3 5");
  }

  @Test
  void anEntryThatAnotherTransactionRemovesDoesNotMakeUpForAHiddenOne() {
    db.run(
        USER,
        em -> {
          Map<Store, Integer> stock = em.find(Brand.class, 1L).stock;
          assertThat(stock).hasSize(2);
          db.change(other -> other.find(Brand.class, 1L).stock.values().remove(10));
          stock.clear();
        });
    assertThat(db.stored("select s from Brand b join b.stock s")).isEqualTo("20");
  }

  @Test
  void aDetachedArrayThatLacksElementsDeletesNoneWhoeverSavesIt() {
    Brand copy = db.call(USER, em -> em.find(Brand.class, 1L));
    db.run(USER, em -> em.merge(copy));
    RowSieve.runPrivileged(
        () -> {
          db.run(USER, em -> assertThat(em.merge(copy).tour).hasSize(3));
          denied(() -> db.stateless(USER, session -> session.update(copy))).contains("Brand.");
          copy.tour[0] = copy.tour[1];
          denied(() -> db.run(USER, em -> em.merge(copy))).contains("Brand.tour");
        });
    assertThat(db.stored("select s.id from Brand b join b.tour s order by index(s)"))
        .isEqualTo("1 2 3");
  }

  @Test
  void aMapThatWasLoadedUnderWiderRightsCanBeMerged() {
    db.change(em -> em.find(Brand.class, 1L).tour = new Store[0]);
    Brand copy =
        RowSieve.callPrivileged(
            () ->
                db.call(
                    USER,
                    em -> {
                      Brand brand = em.find(Brand.class, 1L);
                      List.of(brand.stock, brand.labels).forEach(Hibernate::initialize);
                      return brand;
                    }));
    copy.labels.remove("k1");
    db.run(USER, em -> em.merge(copy));
    assertThat(db.stored("select s.id from Brand b join b.labels s order by 1")).isEqualTo("2 3");
    assertThat(db.stored("select sum(s) from Brand b join b.stock s")).isEqualTo("60");
  }
}
