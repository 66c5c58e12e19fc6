package io.github.rowsieve.hibernate.collections;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderColumn;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A copy that was filtered for a user is merged by someone who sees all. Item 2 is hidden from the
 * user.
 */
class DetachedCollectionsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Box")
  static class Box {
    @Id Long id;

    @ManyToMany
    @JoinTable(name = "box_set")
    Set<Item> asSet = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "box_bag")
    List<Item> asBag = new ArrayList<>();

    @ManyToMany
    @JoinTable(name = "box_list")
    @OrderColumn(name = "place")
    List<Item> asList = new ArrayList<>();

    @ManyToMany
    @JoinTable(name = "box_map")
    @MapKeyColumn(name = "label")
    Map<String, Item> asMap = new HashMap<>();

    @OneToMany(mappedBy = "box", cascade = CascadeType.ALL, orphanRemoval = true)
    @MapKey(name = "id")
    Map<Long, Item> children = new HashMap<>();

    Collection<Item> get(String name) {
      return switch (name) {
        case "asSet" -> asSet;
        case "asBag" -> asBag;
        case "asList" -> asList;
        case "asMap" -> asMap.values();
        default -> children.values();
      };
    }
  }

  @Entity(name = "Item")
  static class Item {
    @Id Long id;
    long owner;
    @ManyToOne Box box;
  }

  @RegisterExtension
  static final Database db = new Database(DetachedCollectionsTest::seed, Box.class, Item.class);

  private static void seed(EntityManager em) {
    Box box = new Box();
    box.id = 1L;
    for (long id = 1; id <= 6; id++) {
      Item item = new Item();
      item.id = id;
      item.owner = id % 3 == 2 ? 2 : 1;
      em.persist(item);
      if (id <= 3) {
        Stream.of(box.asSet, box.asBag, box.asList).forEach(items -> items.add(item));
        box.asMap.put("k" + id, item);
      } else {
        item.box = box;
        box.children.put(id, item);
      }
    }
    em.persist(box);
  }

  @BeforeEach
  void start() {
    db.start(
        Policy.builder()
            .fullRights("Admin")
            .allow("R", Item.class, "owner = &Me", Shop.EVERYTHING));
  }

  private static Box filtered() {
    return db.call(
        USER,
        em -> {
          Box box = em.find(Box.class, 1L);
          Stream.of(box.asSet, box.asBag, box.asList, box.asMap, box.children)
              .forEach(Hibernate::initialize);
          return box;
        });
  }

  private static String stored(String name) {
    return db.stored("select i.id from Box b join b." + name + " i order by 1");
  }

  /**
   * The collection, how many visible elements the user removes, and what is stored after the merge.
   */
  @ParameterizedTest
  @CsvSource({
    "asSet,0,1 2 3",
    "asSet,1,2 3",
    "asSet,2,2",
    "asBag,0,1 2 3",
    "asBag,1,2 3",
    "asBag,2,2",
    "asList,0,1 2 3",
    "asList,1,refused",
    "asList,2,refused",
    "asMap,0,1 2 3",
    "asMap,1,2 3",
    "asMap,2,2",
    "children,0,4 5 6",
    "children,1,5 6",
    "children,2,5"
  })
  void hiddenElementsSurvive(String name, int removed, String after) {
    for (UserAccess merger : List.of(USER, Shop.ADMIN)) {
      db.beforeEach(null);
      Box box = filtered();
      box.get(name).stream()
          .sorted(Comparator.comparing(item -> item.id))
          .limit(removed)
          .toList()
          .forEach(box.get(name)::remove);

      if (after.equals("refused")) {
        denied(() -> db.run(merger, em -> em.merge(box))).contains("Box." + name);
        assertThat(stored(name)).isEqualTo("1 2 3");
      } else {
        db.run(merger, em -> em.merge(box));
        assertThat(stored(name)).as("merged by %s", merger.roles()).isEqualTo(after);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"asSet", "asBag", "asList", "asMap", "children"})
  void aCopyFromWiderRightsCannotDropWhatIsHiddenFromWhoeverMergesIt(String name) {
    String before = stored(name);
    Box box =
        db.call(
            Shop.ADMIN,
            em -> {
              Box whole = em.find(Box.class, 1L);
              assertThat(whole.get(name)).hasSize(3);
              return whole;
            });
    box.get(name).stream().filter(item -> item.owner == 2).toList().forEach(box.get(name)::remove);

    denied(() -> db.run(USER, em -> em.merge(box))).contains("Box." + name);
    assertThat(stored(name)).isEqualTo(before);
  }

  @Test
  void aMapShowsAndChangesOnlyItsReadableEntries() {
    db.run(
        USER,
        em -> {
          Box box = em.find(Box.class, 1L);
          assertThat(box.asMap.get("k2")).isNull();
          assertThat(box.asMap.keySet()).containsOnly("k1", "k3");
          assertThat(
                  Database.query(em, "select allowed key(m) from Box b join b.asMap m order by 1"))
              .isEqualTo("k1 k3");
          box.asMap.put("k4", box.asMap.remove("k1"));
        });
    assertThat(db.stored("select key(m), m.id from Box b join b.asMap m order by 1"))
        .isEqualTo("k2:2 k3:3 k4:1");
  }
}
