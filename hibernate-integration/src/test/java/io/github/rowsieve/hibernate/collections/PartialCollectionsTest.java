package io.github.rowsieve.hibernate.collections;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Ware;
import jakarta.persistence.Cacheable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.ReplicationMode;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.internal.util.SerializationHelper;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * An inner fetch from a collection to a protected entity leaves out the elements that lead to
 * hidden rows.
 */
class PartialCollectionsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Embeddable
  record Entry(int amount, String remark, @ManyToOne(fetch = FetchType.LAZY) Ware ware)
      implements Serializable {}

  @Entity(name = "Position")
  @Table(name = "BasketPosition")
  @Cacheable
  static class Position implements Serializable {
    @Id int amount;

    @ManyToOne(fetch = FetchType.LAZY)
    Ware ware;
  }

  @Embeddable
  static class Extras implements Serializable {
    String text;
    @ElementCollection List<String> notes;
  }

  @Entity(name = "Basket")
  @Cacheable
  static class Basket implements Serializable {
    @Id Long id = 1L;

    /** A collection may stand in an embedded value that is null. */
    Extras extras;

    @ElementCollection
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Entry> bag = new ArrayList<>();

    @ElementCollection Map<Integer, Entry> byAmount = new HashMap<>();
    @ElementCollection @OrderColumn List<Entry> ordered = new ArrayList<>();

    @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
    @JoinColumn(name = "basket")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Position> positions = new ArrayList<>();
  }

  @RegisterExtension
  static final Database db =
      new Database(PartialCollectionsTest::seed, Ware.class, Position.class, Basket.class);

  private static void seed(EntityManager em) {
    Basket basket = new Basket();
    for (Ware ware : Ware.persistThree(em)) {
      Entry entry = new Entry(ware.id.intValue(), null, ware);
      basket.bag.add(entry);
      basket.byAmount.put(entry.amount(), entry);
      basket.ordered.add(entry);
      Position position = new Position();
      position.amount = entry.amount();
      position.ware = ware;
      basket.positions.add(position);
    }
    em.persist(basket);
  }

  @BeforeEach
  void start() {
    db.start(
            Policy.builder().allow("R", Ware.class, "owner = &Me", Shop.EVERYTHING),
            Database.CACHES)
        .getCache()
        .evictAll();
  }

  private static Basket fetch(EntityManager em, String collection) {
    return em.createQuery(
            "select allowed b from Basket b join fetch b." + collection + " e join fetch e.ware",
            Basket.class)
        .getSingleResult();
  }

  private static String stored(String collection) {
    return db.stored("select e.amount from Basket b join b." + collection + " e order by 1");
  }

  private static Entry entry(EntityManager em, int amount) {
    return new Entry(amount, "new", em.find(Ware.class, 1L));
  }

  @Test
  void eachChangeLeavesTheElementsThatWereNotLoaded() {
    db.run(
        USER,
        em -> {
          Basket basket = fetch(em, "bag");
          assertThat(basket.bag).extracting(Entry::amount).containsExactlyInAnyOrder(1, 3);
          assertThat(Hibernate.size(basket.bag))
              .as("the stored size, as in Hibernate")
              .isEqualTo(3);
          basket.bag.add(entry(em, 4));
          em.flush();
          basket.bag = new ArrayList<>(basket.bag);
          em.flush();
          basket.bag.removeIf(entry -> entry.amount() == 1);
        });
    assertThat(stored("bag")).isEqualTo("2 3 4");

    db.run(USER, em -> fetch(em, "bag").bag.clear());
    db.run(USER, em -> fetch(em, "byAmount").byAmount.clear());
    db.run(USER, em -> fetch(em, "positions").positions.clear());

    assertThat(Stream.of("bag", "byAmount", "positions").map(PartialCollectionsTest::stored))
        .containsOnly("2");
  }

  @Test
  void aListWithAnOrderColumnRefusesTheChange() {
    denied(() -> db.run(USER, em -> fetch(em, "ordered").ordered.remove(0)))
        .contains("Basket.ordered lacks elements");

    assertThat(stored("ordered")).isEqualTo("1 2 3");
  }

  @Test
  void removingTheOwnerCascadesToAllElements() {
    db.run(USER, em -> em.remove(fetch(em, "positions")));

    assertThat(db.stored("select count(*) from Position")).isEqualTo("0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bag", "byAmount", "positions"})
  void removingTheOwnerOfOneThatLooksEmptyLeavesNoRows(String collection) {
    db.run(
        USER,
        em -> {
          Basket basket = fetch(em, collection);
          switch (collection) {
            case "bag" -> basket.bag.clear();
            case "byAmount" -> basket.byAmount.clear();
            default -> basket.positions.clear();
          }
          em.flush();
          em.remove(basket);
        });

    assertThat(db.stored("select count(*) from Basket")).isEqualTo("0");
    assertThat(db.stored("select count(*) from Position")).isEqualTo("0");
  }

  @Test
  void neitherTheCacheNorAPrivilegedBlockGetsTheShortenedOne() {
    db.run(
        USER,
        em -> {
          Basket basket = fetch(em, "bag");
          assertThat(RowSieve.callPrivileged(() -> basket.bag.size())).isEqualTo(3);
          assertThat(basket.bag).hasSize(2);
          basket.bag.add(entry(em, 4));
        });
    db.run(USER, em -> fetch(em, "bag"));
    db.run(
        USER,
        em ->
            assertThat(
                    em.createQuery(
                            "select allowed b from Basket b join fetch b.positions e join fetch e.ware",
                            Basket.class)
                        .getResultStream())
                .hasSize(1));

    db.run(
        USER,
        em -> {
          assertThat(em.find(Basket.class, 1L).bag).hasSize(4);
          assertThat(em.find(Basket.class, 1L).positions).hasSize(3);
        });
  }

  @Test
  void aSerializedCopyIsStillPartialWhoeverMergesIt() {
    Basket withBag = copyOf(db.call(USER, em -> fetch(em, "bag")));
    Basket withMap = copyOf(db.call(USER, em -> fetch(em, "byAmount")));
    withBag.extras = null;
    withBag.bag.removeIf(entry -> entry.amount() == 1);
    withMap.byAmount.remove(1);

    Stream.of(withBag, withMap)
        .forEach(copy -> RowSieve.runPrivileged(() -> db.run(null, em -> em.merge(copy))));

    assertThat(Stream.of("bag", "byAmount").map(PartialCollectionsTest::stored))
        .containsOnly("2 3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bag", "positions"})
  @SuppressWarnings({"deprecation", "removal"})
  void whatRewritesAllCollectionsRefusesAPartialCopy(String collection) {
    Basket copy = db.call(USER, em -> fetch(em, collection));

    denied(() -> db.stateless(USER, session -> session.update(copy)))
        .contains("Basket." + collection);
    denied(() -> db.stateless(USER, session -> session.upsert(copy)))
        .contains("Basket." + collection);
    denied(
            () ->
                db.run(
                    USER,
                    em -> em.unwrap(Session.class).replicate(copy, ReplicationMode.OVERWRITE)))
        .contains("Basket." + collection);

    assertThat(stored(collection)).isEqualTo("1 2 3");
  }

  private static Basket copyOf(Basket basket) {
    return (Basket) SerializationHelper.clone(basket);
  }
}
