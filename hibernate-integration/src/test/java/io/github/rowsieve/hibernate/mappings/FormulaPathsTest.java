package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Cacheable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityNotFoundException;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Locking;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.JoinFormula;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.Synchronize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Every way to a formula or a subselect gives what the user may see: locks, caches, counts and the
 * session too.
 */
class FormulaPathsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final UserAccess ALL = UserAccess.of("All");

  @Entity(name = "Sale")
  static class Sale {
    @Id Long id;
    long owner;
    long buyer;
    int total;
  }

  @Entity(name = "Buyer")
  @FilterDef(name = "nobody", defaultCondition = "1=0")
  @Filter(name = "nobody")
  static class Buyer {
    @Id Long id;
    @Version int version;
    long town = 1;

    // The alias is one that Hibernate chooses too.
    @Formula("(select coalesce(sum(s1_0.total), 0) from Sale s1_0 where s1_0.buyer = id)")
    int spent;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinFormula("(select max(s.id) from Sale s where s.buyer = id)")
    Sale last;

    @OneToMany
    @JoinColumn(name = "buyer", insertable = false, updatable = false)
    Set<Receipt> receipts;
  }

  @Entity(name = "Receipt")
  @Immutable
  @Subselect(
      "select r.id, r.buyer, r.total from Sale r left join Buyer b on b.id = r.buyer group by r.id")
  @Synchronize("Sale")
  static class Receipt {
    @Id Long id;
    long buyer;
    int total;

    int total() {
      return total;
    }
  }

  @Entity(name = "Claim")
  @Cacheable
  static class Claim {
    @Id Long id;
    long sale;

    @ManyToOne
    @JoinColumn(name = "sale", insertable = false, updatable = false)
    @NotFound(action = NotFoundAction.IGNORE)
    Receipt receipt;
  }

  @Entity(name = "Town")
  static class Town {
    @Id Long id = 1L;

    @OneToMany
    @JoinColumn(name = "town", insertable = false, updatable = false)
    @OrderBy("spent desc")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Buyer> ranking;

    @ManyToMany
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Sale> audited = new ArrayList<>();

    @ElementCollection Set<String> tags = Set.of("a", "b");
  }

  @Entity(name = "Prize")
  @Cacheable
  @SQLRestriction("exists (select 1 from Sale p where p.total > 500)")
  static class Prize {
    @Id Long id = 1L;
  }

  @Entity(name = "Twins")
  static class Twins {
    @Id Long id;

    @Formula("(select count(*) from Sale t)")
    int mine;

    @Formula("1 + (select count(*) from Sale t)")
    int everyone;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          FormulaPathsTest::seed,
          Sale.class,
          Buyer.class,
          Receipt.class,
          Claim.class,
          Town.class,
          Prize.class,
          Twins.class);

  /** Buyer 1 has spent 10, and 1,000 more on a hidden sale. Buyer 2 has spent 20. */
  private static void seed(EntityManager em) {
    Town town = new Town();
    Stream.of(town, new Prize()).forEach(em::persist);
    for (long id = 1; id <= 3; id++) {
      if (id < 3) {
        Buyer buyer = new Buyer();
        buyer.id = id;
        em.persist(buyer);
      }
      Sale sale = new Sale();
      sale.id = id;
      sale.owner = id == 2 ? 2 : 1;
      sale.buyer = id == 3 ? 2 : 1;
      sale.total = id == 1 ? 10 : id == 2 ? 1000 : 20;
      Claim claim = new Claim();
      claim.id = id;
      claim.sale = id;
      Stream.of(sale, claim).forEach(em::persist);
      if (id < 3) {
        town.audited.add(sale);
      }
    }
  }

  private static Policy.Builder policy() {
    return Policy.builder()
        .allow("R", Sale.class, "owner = &Me")
        .allow("All", Sale.class)
        .role("None");
  }

  private static List<Integer> spent(List<Buyer> buyers) {
    return buyers.stream().map(buyer -> buyer.spent).toList();
  }

  @Test
  void aQueryOfAnyShapeFiltersThem() {
    db.start(policy());
    db.run(
        USER,
        em -> {
          for (String query :
              List.of(
                  "distinct b from Buyer b order by b.spent",
                  "b from Buyer b join Sale s on s.buyer = b.id order by b.id")) {
            assertThat(
                    spent(em.createQuery("select allowed " + query, Buyer.class).getResultList()))
                .containsExactly(10, 20);
            em.clear();
          }
          assertThat(
                  spent(
                      em.unwrap(Session.class)
                          .createQuery("from Buyer order by id", Buyer.class)
                          .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                          .setFollowOnStrategy(Locking.FollowOn.FORCE)
                          .getResultList()))
              .containsExactly(10, 20);
          assertThat(em.createQuery("select new list(b) from Buyer b").getResultList()).hasSize(2);
        });
    // MySQL groups by no subquery, with or without a policy.
    if (!Database.is("mysql")) {
      assertThat(
              db.rows(
                  USER, "select allowed spent, count(*) from Buyer group by spent order by spent"))
          .isEqualTo("10:1 20:1");
    }
    denied(() -> db.rows(USER, "select c from Claim c join fetch c.receipt"))
        .contains("the table Sale");
  }

  @Test
  void sizeAndContainsAgreeWithTheLoadedCollection() {
    db.start(policy());
    assertThat(db.<Integer>call(USER, em -> Hibernate.size(em.find(Buyer.class, 1L).receipts)))
        .isEqualTo(1);
    assertThat(
            db.<Boolean>call(
                USER,
                em ->
                    Hibernate.contains(
                        em.find(Buyer.class, 1L).receipts, em.getReference(Receipt.class, 2L))))
        .isFalse();
  }

  @Test
  void theCachesShareNothingThatDependsOnThem() {
    db.start(policy(), Database.CACHES);
    for (UserAccess user : List.of(USER, ALL, USER, ALL)) {
      db.run(
          user,
          em -> {
            assertThat(em.find(Claim.class, 2L).receipt == null).isEqualTo(user.equals(USER));
            assertThat(em.find(Town.class, 1L).ranking.get(0).id)
                .isEqualTo(user.equals(USER) ? 2 : 1);
          });
    }
    assertThat(db.<Prize>call(ALL, em -> em.find(Prize.class, 1L))).isNotNull();
    denied(() -> db.run(USER, em -> em.find(Prize.class, 1L))).contains("the table Sale");
  }

  @Test
  void aBagThatAJoinHasFilledWithCopiesIsNotCachedAsWhole() {
    db.start(policy(), Database.CACHES);
    db.rows(USER, "select allowed t from Town t join fetch t.audited join t.tags");
    assertThat(
            db.<List<Integer>>call(
                ALL,
                em -> em.find(Town.class, 1L).audited.stream().map(sale -> sale.total).toList()))
        .containsExactlyInAnyOrder(10, 1000);
  }

  @Test
  void whatWasReadForAnotherIsReadAgainAndIsNoChange() {
    db.start(policy());
    db.run(
        USER,
        em -> {
          Claim claim = RowSieve.callPrivileged(() -> em.find(Claim.class, 2L));
          assertThatThrownBy(() -> claim.receipt.total())
              .isInstanceOf(EntityNotFoundException.class);
        });
    db.run(
        USER,
        em -> {
          Buyer buyer = RowSieve.callPrivileged(() -> em.find(Buyer.class, 1L));
          assertThat(buyer.spent).isEqualTo(10);
          RowSieve.enable(em, ALL);
          assertThat(buyer.spent).isEqualTo(1010);
          RowSieve.enable(em, UserAccess.of("None"));
          assertThat(buyer.spent).isZero();
        });
    db.run(
        USER,
        em -> {
          Buyer wide = db.call(ALL, other -> other.find(Buyer.class, 2L));
          wide.spent = 1010;
          Buyer own = em.find(Buyer.class, 2L);
          RowSieve.runPrivileged(() -> em.merge(wide));
          assertThat(own.spent).isEqualTo(20);
          em.unwrap(Session.class).enableFilter("nobody");
          assertThat(RowSieve.callPrivileged(() -> em.find(Buyer.class, 1L)).spent).isZero();
        });
    assertThat(db.stored("select max(version) from Buyer")).isEqualTo("0");
  }

  @Test
  void uncheckedSqlThatHoldsCheckedSqlStopsStartUp() {
    assertThat(db.startupError(policy().readsUnchecked(Twins.class, "everyone")))
        .contains("Twins.everyone", "Twins.mine", "another alias");
  }
}
