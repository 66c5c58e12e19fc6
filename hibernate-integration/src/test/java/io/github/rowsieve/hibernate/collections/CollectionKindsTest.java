package io.github.rowsieve.hibernate.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.annotations.CollectionId;
import org.hibernate.annotations.CollectionIdJdbcTypeCode;
import org.hibernate.annotations.CollectionType;
import org.hibernate.annotations.HQLSelect;
import org.hibernate.annotations.SortNatural;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.collection.spi.PersistentSet;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.usertype.UserCollectionType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rarer kinds of collection that start-up admits hide an element, and keep it. */
class CollectionKindsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  /** The database pads its id, and on MariaDB ignores its case. */
  @Entity(name = "Coin")
  static class Coin implements Comparable<Coin> {
    @Id
    @Column(columnDefinition = "char(5)")
    String id;

    long owner;
    int worth;

    int worth() {
      return worth;
    }

    @Override
    public int compareTo(Coin other) {
      return Integer.compare(worth(), other.worth());
    }
  }

  public static class OwnSet implements UserCollectionType {
    @Override
    public CollectionClassification getClassification() {
      return CollectionClassification.SET;
    }

    @Override
    public Class<?> getCollectionClass() {
      return Set.class;
    }

    @Override
    public PersistentCollection<?> instantiate(
        SharedSessionContractImplementor session, CollectionPersister persister) {
      return new PersistentSet<>(session) {};
    }

    @Override
    public PersistentCollection<?> wrap(
        SharedSessionContractImplementor session, Object collection) {
      return new PersistentSet<>(session, (Set<?>) collection);
    }

    @Override
    public Iterator<?> getElementsIterator(Object collection) {
      return ((Set<?>) collection).iterator();
    }

    @Override
    public boolean contains(Object collection, Object element) {
      return ((Set<?>) collection).contains(element);
    }

    @Override
    public Object indexOf(Object collection, Object element) {
      return null;
    }

    @Override
    @SuppressWarnings("rawtypes")
    public Object replaceElements(
        Object original,
        Object target,
        CollectionPersister persister,
        Object owner,
        Map copies,
        SharedSessionContractImplementor session) {
      throw new UnsupportedOperationException("These tests merge nothing.");
    }

    @Override
    public Object instantiate(int size) {
      return new HashSet<>();
    }
  }

  @Entity(name = "Purse")
  static class Purse {
    @Id Long id = 1L;

    @ManyToMany
    @JoinTable(name = "Purse_1")
    @SortNatural
    SortedSet<Coin> sortedSet = new TreeSet<>();

    @ManyToMany
    @JoinTable(name = "Purse_2")
    @OrderBy("worth")
    Set<Coin> orderedSet = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "Purse_3")
    @SortNatural
    SortedMap<Integer, Coin> sortedMap = new TreeMap<>();

    @ManyToMany
    @JoinTable(name = "Purse_4")
    @OrderBy("worth")
    Map<Integer, Coin> orderedMap = new HashMap<>();

    @ManyToMany
    @JoinTable(name = "Purse_5")
    @CollectionType(type = OwnSet.class)
    Set<Coin> ownType = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "Purse_6")
    @CollectionId(column = @Column(name = "link"), generator = "increment")
    @CollectionIdJdbcTypeCode(Types.BIGINT)
    Collection<Coin> idBag = new ArrayList<>();

    @OneToMany
    @JoinColumn(name = "purse")
    @HQLSelect(query = "select c from Coin c where ?1 = 1L")
    List<Coin> ownQuery = new ArrayList<>();
  }

  @RegisterExtension
  static final Database db = new Database(CollectionKindsTest::seed, Coin.class, Purse.class);

  /** The coin worth 2 is another user's. */
  private static void seed(EntityManager em) {
    Purse purse = new Purse();
    for (int worth = 1; worth <= 3; worth++) {
      Coin coin = new Coin();
      coin.id = "c" + worth;
      coin.worth = worth;
      coin.owner = worth == 2 ? 2 : 1;
      em.persist(coin);
      Stream.of(purse.sortedSet, purse.orderedSet, purse.ownType, purse.idBag, purse.ownQuery)
          .forEach(coins -> coins.add(coin));
      Stream.of(purse.sortedMap, purse.orderedMap).forEach(coins -> coins.put(coin.worth, coin));
    }
    em.persist(purse);
  }

  @BeforeEach
  void start() {
    db.start(Policy.builder().allow("R", Coin.class, "owner = &Me", Shop.EVERYTHING));
  }

  private static Collection<Coin> coins(EntityManager em, String name) {
    Purse purse = em.find(Purse.class, 1L);
    return switch (name) {
      case "sortedSet" -> purse.sortedSet;
      case "orderedSet" -> purse.orderedSet;
      case "sortedMap" -> purse.sortedMap.values();
      case "orderedMap" -> purse.orderedMap.values();
      case "ownType" -> purse.ownType;
      case "idBag" -> purse.idBag;
      default -> purse.ownQuery;
    };
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sortedSet",
        "orderedSet",
        "ownType",
        "ownQuery",
        "sortedMap",
        "orderedMap",
        "idBag"
      })
  void eachHidesAnElementAndKeepsIt(String name) {
    db.run(
        USER,
        em -> {
          Collection<Coin> coins = coins(em, name);
          assertThat(coins).extracting(Coin::worth).containsExactlyInAnyOrder(1, 3);
          coins.remove(coins.stream().filter(coin -> coin.worth() == 1).findFirst().orElseThrow());
        });
    db.run(USER, em -> coins(em, name).clear());

    assertThat(db.stored("select c.worth from Purse p join p." + name + " c order by 1"))
        .isEqualTo("2");
  }

  @Test
  void anIdThatTheDatabaseSpellsOtherwiseNamesTheSameRow() {
    String first = Database.isMariaDbOrMySql() ? "C1" : "c1";

    db.run(
        USER,
        em -> {
          em.find(Coin.class, first).worth = 4;
          em.flush();
          assertThat(em.find(Coin.class, first).worth).isEqualTo(4);
          assertThat(
                  RowSieve.canEach(
                      em, Right.UPDATE, Coin.class, List.of(first, "c1   ", "c2", "c3")))
              .containsExactly(first, "c1   ", "c3");
        });

    assertThat(db.stored("select worth from Coin order by 1")).isEqualTo("2 3 4");
  }
}
