package io.github.rowsieve.hibernate.policy;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Dimension;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.annotations.TotalsOf;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.Synchronize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Registers: dimensions, and totals that take over the rules of their movements. */
class TotalsTest {
  @RegisterExtension
  static final Database db =
      new Database(
          TotalsTest::seed,
          Buyer.class,
          Sale.class,
          ByBuyer.class,
          ByChannel.class,
          Snapshot.class);

  private static final UserAccess USER = UserAccess.of("R");
  private static final String BY_BUYER =
      "select allowed t.buyer.id, t.amount from ByBuyer t order by 1";
  private static final String BY_CHANNEL =
      "select allowed t.channel, t.amount from ByChannel t order by 1";

  enum Channel {
    SHOP,
    WEB
  }

  @Entity(name = "Buyer")
  static class Buyer {
    @Id Long id;
    boolean large;
  }

  @Entity(name = "Sale")
  static class Sale {
    @Id Long id;

    @Dimension
    @ManyToOne(fetch = FetchType.LAZY)
    Buyer buyer;

    @Dimension
    @Enumerated(EnumType.STRING)
    Channel channel;

    long amount;
  }

  @Entity(name = "ByBuyer")
  @TotalsOf(Sale.class)
  static class ByBuyer {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Buyer buyer;

    long amount;
  }

  @Entity(name = "ByChannel")
  @TotalsOf(Sale.class)
  @Subselect("select channel, sum(amount) as amount, count(*) as deals from Sale group by channel")
  @Synchronize("Sale")
  static class ByChannel {
    @Id
    @Enumerated(EnumType.STRING)
    Channel channel;

    long amount;
    long deals;
  }

  @Entity(name = "Snapshot")
  static class Snapshot {
    @Id Long id;

    @Enumerated(EnumType.ORDINAL)
    Channel channel;
  }

  /** Buyer 1 bought 10 in the shop and 20 on the web; buyer 2, who is large, 400 on the web. */
  private static void seed(EntityManager em) {
    Stream.of(
            "Buyer(id, large) values (1, false), (2, true)",
            "Sale(id, buyer_id, channel, amount) values (1, 1, 'SHOP', 10), (2, 1, 'WEB', 20), (3, 2, 'WEB', 400)",
            "ByBuyer(id, buyer_id, amount) values (1, 1, 30), (2, 2, 400)")
        .forEach(
            rows ->
                RowSieve.runPrivileged(
                    () -> em.createNativeQuery("insert into " + rows).executeUpdate()));
  }

  private static boolean can(UserAccess access, Class<?> totals) {
    return db.call(access, em -> RowSieve.can(em, Right.READ, totals));
  }

  @Test
  void totalsTakeOverARuleOnTheirDimensionAndAreRefusedUnderAnother() {
    db.start(
        Policy.builder()
            .allow("R", Sale.class, "NOT buyer.large")
            .allow("Web", Sale.class, "channel = VALUE(Enum.Channel.WEB)"));
    UserAccess web = UserAccess.of("Web");

    assertThat(db.rows(USER, BY_BUYER)).isEqualTo("1:30");
    assertThat(db.rows(web, BY_CHANNEL)).isEqualTo("WEB:420");
    denied(() -> db.rows(USER, "select sum(amount) from ByBuyer"));
    denied(() -> db.run(USER, em -> em.find(ByBuyer.class, 2L)));
    denied(() -> db.rows(USER, BY_CHANNEL))
        .contains("the rules need buyer, which these totals lack", "Read Sale instead");
    denied(() -> db.run(web, em -> em.find(ByBuyer.class, 1L))).contains("need channel");
    assertThat(
            List.of(can(USER, ByBuyer.class), can(USER, ByChannel.class), can(web, ByBuyer.class)))
        .containsExactly(true, false, false);
    assertThat(
            db.rows(
                USER, "select allowed channel, sum(amount) from Sale group by channel order by 1"))
        .isEqualTo("SHOP:10 WEB:20");
  }

  @Test
  void oneRoleThatNeedsMoreRefusesThemUnlessAnotherIsUnrestricted() {
    db.start(
        Policy.builder()
            .allow("R", Sale.class, "buyer = 1")
            .allow("Web", Sale.class, "channel = VALUE(Enum.Channel.WEB)")
            .allow("All", Sale.class)
            .role("None"));

    denied(() -> db.rows(UserAccess.of("R", "Web"), BY_BUYER));
    assertThat(db.rows(UserAccess.of("Web", "All"), BY_BUYER)).isEqualTo("1:30 2:400");
    denied(() -> db.rows(UserAccess.of("None"), BY_BUYER))
        .contains("Give the user one that does: All, R, Web");
  }

  @Test
  void theChosenBranchDecides() {
    db.start(
        Policy.builder()
            .allow("R", Sale.class, "#If &ByBuyer #Then READABLE(buyer) #EndIf")
            .allow("R", Buyer.class, "large"));

    assertThat(db.rows(USER.with("ByBuyer", true), BY_BUYER)).isEqualTo("2:400");
    assertThat(can(USER.with("ByBuyer", true), ByChannel.class)).isFalse();
    assertThat(db.rows(USER.with("ByBuyer", false), BY_CHANNEL)).isEqualTo("SHOP:10 WEB:420");
  }

  @Test
  void aFieldRuleCoversItsNamesakeAndWhatOnlyTheTotalsHave() {
    db.start(
        Policy.builder()
            .allow("R", Sale.class)
            .restrictField("R", Sale.class, "amount", "channel = VALUE(Enum.Channel.SHOP)"));

    assertThat(db.rows(USER, "select allowed channel from ByChannel order by 1"))
        .isEqualTo("SHOP WEB");
    assertThat(db.rows(USER, BY_CHANNEL)).isEqualTo("SHOP:10");
    assertThat(db.rows(USER, "select allowed deals from ByChannel")).isEqualTo("1");
    denied(() -> db.rows(USER, BY_BUYER));
    assertThat(can(USER, ByBuyer.class)).isFalse();
  }

  @Test
  void writingTotalsNeedsAGrantOfTheirOwn() {
    db.start(
        Policy.builder()
            .allow("R", Sale.class, Right.READ, Right.UPDATE)
            .allow("Poster", ByBuyer.class, Right.UPDATE));

    denied(() -> db.run(USER, em -> em.find(ByBuyer.class, 1L).amount = 0));
    db.run(UserAccess.of("R", "Poster"), em -> em.find(ByBuyer.class, 2L).amount = 1);

    assertThat(RowSieve.callPrivileged(() -> db.stored("select amount from ByBuyer order by id")))
        .isEqualTo("30 1");
  }

  @Test
  void wrongDeclarationsStopStartUp() {
    assertThat(
            db.startupError(Policy.builder().allow("R", Sale.class, "amount < 100", Right.DELETE)))
        .contains("'amount' is not a dimension of Sale", "Its dimensions are buyer, channel.");
    assertThat(db.startupError(Policy.builder().allow("R", ByBuyer.class)))
        .contains("totals take READ over");
    assertThat(db.startupError(Policy.builder().totalsOf(Snapshot.class, Buyer.class)))
        .contains("has no dimensions");
    assertThat(db.startupError(Policy.builder().totalsOf(Snapshot.class, ByBuyer.class)))
        .contains("not totals itself");
    assertThat(db.startupError(Policy.builder().totalsOf(Snapshot.class, Sale.class)))
        .contains("'channel' is not mapped like the dimension");
    assertThat(db.startupError(Policy.builder().dimensions(ByBuyer.class, "amount")))
        .contains("'amount' is not a dimension of Sale");
    assertThat(db.startupError(Policy.builder().dimensions(Sale.class, "amuont")))
        .contains("Did you mean 'amount'?");
  }
}
