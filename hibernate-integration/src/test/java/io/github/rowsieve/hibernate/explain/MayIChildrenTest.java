package io.github.rowsieve.hibernate.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.explain.RuleTrial;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code can} and {@code explain} where a write reaches beyond the object's own plain columns. */
class MayIChildrenTest {
  @RegisterExtension
  static final Database db =
      new Database(
          em -> {
            Basket full = new Basket(1);
            full.items.add(new Item(1, full));
            full.spares.add(new Item(2, null));
            full.gift = new Item(3, null);
            em.persist(full);
            em.persist(new Basket(2));
            em.persist(new Sku());
          },
          Basket.class,
          Item.class,
          Sku.class,
          Ticket.class);

  private static final UserAccess USER = UserAccess.of("R");

  @Entity(name = "Basket")
  static class Basket {
    @Id long id;
    @Version int version;
    int quantity;
    String memo;

    @OneToMany(mappedBy = "basket", cascade = CascadeType.ALL, orphanRemoval = true)
    List<Item> items = new ArrayList<>();

    @OneToMany(cascade = CascadeType.PERSIST)
    @JoinColumn(name = "spare_of")
    Set<Item> spares = new HashSet<>();

    @OneToOne(cascade = CascadeType.ALL, orphanRemoval = true, fetch = FetchType.LAZY)
    Item gift;

    Basket() {}

    Basket(long id) {
      this.id = id;
    }
  }

  @Entity(name = "Item")
  static class Item {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Basket basket;

    Item() {}

    Item(long id, Basket basket) {
      this.id = id;
      this.basket = basket;
    }
  }

  @Entity(name = "Sku")
  static class Sku {
    @Id String id = "abc";
  }

  @Entity(name = "Ticket")
  static class Ticket {
    @Id @GeneratedValue Long id;
  }

  private static Policy.Builder baskets(String updateRule, Right... onItems) {
    return Policy.builder()
        .allow("R", Basket.class, Right.READ, Right.DELETE)
        .allow("R", Basket.class, updateRule, Right.UPDATE)
        .allow("R", Item.class, onItems);
  }

  private static void assertChangeAgrees(Consumer<Basket> change, boolean expected) {
    Runnable save =
        () ->
            db.run(
                USER,
                em -> {
                  Basket basket = em.find(Basket.class, 1L);
                  basket.memo += "x";
                  change.accept(basket);
                  assertThat(RowSieve.can(em, Right.UPDATE, basket)).isEqualTo(expected);
                });
    if (expected) {
      save.run();
    } else {
      Database.denied(save);
    }
  }

  @Test
  void anOrphanNeedsDelete() {
    db.start(baskets("", Right.READ));
    assertChangeAgrees(basket -> basket.gift = null, false);
    assertChangeAgrees(basket -> basket.items.clear(), false);
    assertChangeAgrees(basket -> basket.spares.clear(), true);

    db.start(baskets("", Right.READ, Right.DELETE));
    assertChangeAgrees(basket -> basket.gift = null, true);
    assertChangeAgrees(basket -> basket.items.clear(), true);
    assertThat(db.stored("select id from Item")).isEqualTo("2");
  }

  @Test
  void aRuleSeesThatChildrenAreGone() {
    db.start(baskets("items.id > 0 AND spares.id > 0", Right.READ, Right.DELETE));

    assertChangeAgrees(basket -> basket.items.clear(), false);
    assertChangeAgrees(basket -> basket.spares.clear(), false);
    assertChangeAgrees(basket -> assertThat(basket.items).hasSize(1), true);
  }

  @Test
  void aPlainCollectionReplacesOnlyWhatTheUserSees() {
    Basket copy = new Basket(1);
    copy.gift = new Item(3, null);
    db.start(baskets("", Right.READ));
    assertThat(db.<Boolean>call(USER, em -> RowSieve.can(em, Right.UPDATE, copy))).isFalse();

    db.start(baskets("", Right.INSERT).allow("R", Item.class, "id > 1"));
    assertThat(db.<Boolean>call(USER, em -> RowSieve.can(em, Right.UPDATE, copy))).isTrue();
  }

  @Test
  void aDeleteThatCascadesNamesWhatStopsIt() {
    Function<Long, String> reason =
        id -> db.call(USER, em -> RowSieve.explain(em, Right.DELETE, Basket.class, id).reason());
    db.start(baskets("", Right.READ));
    assertThat(reason.apply(1L)).contains("cascades to rows of Item");

    db.start(baskets("", Right.INSERT));
    assertThat(reason.apply(2L)).contains("loads Basket.items");
    Database.denied(() -> db.run(USER, em -> em.remove(em.find(Basket.class, 2L))));
  }

  @Test
  void aVersionIsUnknownAndAGeneratedIdIsAboveAllOthers() {
    db.start(baskets("version < 1", Right.READ).allow("R", Ticket.class, "id > 0", Right.INSERT));

    db.run(
        USER,
        em -> {
          assertThat(RowSieve.can(em, Right.INSERT, new Ticket())).isTrue();
          assertThatThrownBy(() -> RowSieve.can(em, Right.UPDATE, em.find(Basket.class, 2L)))
              .hasMessageContaining("column version");
        });
  }

  @Test
  void anIdMatchesAsTheDatabaseMatchesIt() {
    db.start(Policy.builder().allow("R", Sku.class));

    for (String id : List.of("abc", "ABC", "abc ", "abd")) {
      db.run(
          USER,
          em ->
              assertThat(RowSieve.can(em, Right.READ, Sku.class, id))
                  .isEqualTo(em.find(Sku.class, id) != null));
    }
  }

  @Test
  void aConditionThatFailsAloneSpoilsNeitherTheExplanationNorTheTransaction() {
    db.start(Policy.builder().allow("R", Basket.class, "quantity = 0 OR id / quantity > 0"));

    db.run(
        USER,
        em -> {
          RowExplanation why = RowSieve.explain(em, Right.READ, Basket.class, 1L);
          RuleTrial trial =
              RowSieve.callPrivileged(
                  () -> RowSieve.tryRule(em, Basket.class, "R", "id / quantity > 0", USER, 5));

          boolean givesNull = Database.isMariaDbOrMySql();
          assertThat(why.isAllowed()).isTrue();
          assertThat(why.toString())
              .containsPattern((givesNull ? "unknown" : "error") + " +.*id / quantity");
          assertThat(trial.toString())
              .contains(givesNull ? "It allows no row" : "could not run this rule");
          assertThat(Database.query(em, "select allowed count(*) from Basket")).isEqualTo("2");
          assertThatThrownBy(() -> RowSieve.explain(em, em.createQuery("delete from Basket")))
              .hasMessageContaining("explains selects");
        });
  }
}
