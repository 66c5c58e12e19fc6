package io.github.rowsieve.hibernate.write;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.ReadOnlyField;
import io.github.rowsieve.annotations.Require;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hibernate.Hibernate;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Read-only fields, and rules that compare a changed row with the stored one. Order 1 is a draft,
 * and order 2 is sent.
 */
class ComparedUpdatesTest {
  private static final UserAccess CLERK = UserAccess.of("Clerk");
  private static final UserAccess SENDER = UserAccess.of("Sender");
  private static final String STORED =
      "select id, state, total, note from ComparedOrder order by id";
  private static final String UNTOUCHED = "1:DRAFT:10:null 2:SENT:20:null";

  enum State {
    DRAFT,
    SENT,
    PAID
  }

  @Embeddable
  static class Address {
    @ReadOnlyField(roles = "Clerk")
    String city;

    String street;
  }

  @Entity(name = "ComparedBuyer")
  static class Buyer {
    @Id long id;
  }

  @Entity(name = "ComparedOrder")
  @FullRights(roles = "Admin")
  @Allow(roles = {"Clerk", "Sender", "Discounter", "Cashier", "Boss"})
  @Allow(
      roles = {"Clerk", "Boss"},
      rights = {Right.INSERT, Right.UPDATE})
  @Allow(
      roles = "Sender",
      rights = Right.UPDATE,
      rule = "state = VALUE(Enum.State.DRAFT)",
      after = "state = VALUE(Enum.State.SENT) AND total = OLD(total) AND buyer = OLD(buyer)")
  @Allow(
      roles = "Discounter",
      rights = Right.UPDATE,
      after = "total < OLD(total) AND state = OLD(state)")
  @Allow(roles = "Cashier", rights = Right.UPDATE, rule = "state = VALUE(Enum.State.PAID)")
  static class Order {
    @Id long id;
    @Version int version;

    @Enumerated(EnumType.STRING)
    @ReadOnlyField(roles = "Clerk")
    State state;

    @ReadOnlyField(roles = "Clerk", unless = "state = VALUE(Enum.State.DRAFT)")
    int total;

    String note;
    @Embedded Address address = new Address();

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.SET_NULL)
    @ReadOnlyField(roles = "Clerk")
    Buyer buyer;

    @ElementCollection
    @ReadOnlyField(roles = "Clerk", unless = "state = VALUE(Enum.State.DRAFT)")
    Set<String> tags = new HashSet<>();
  }

  @Entity(name = "ComparedRushOrder")
  static class RushOrder extends Order {
    @ReadOnlyField(roles = "Boss")
    Integer fee;
  }

  /** It has no collection, which a stateless session would always rewrite. */
  @Entity(name = "ComparedMeter")
  @Allow(
      roles = "Clerk",
      rights = {Right.READ, Right.INSERT, Right.UPDATE},
      after = "reading >= OLD(reading)")
  @Require(rule = "reading < 100")
  static class Meter {
    @Id long id;
    int reading;

    @ReadOnlyField(roles = "Clerk")
    String serial;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          em -> RowSieve.runPrivileged(() -> seed(em)),
          Order.class,
          RushOrder.class,
          Buyer.class,
          Meter.class);

  private static void seed(EntityManager em) {
    for (int id = 1; id <= 2; id++) {
      Order order = id == 1 ? new Order() : new RushOrder();
      order.id = id;
      order.state = id == 1 ? State.DRAFT : State.SENT;
      order.total = id * 10;
      order.address.city = "city";
      order.tags.add("tag");
      order.buyer = new Buyer();
      order.buyer.id = id;
      em.persist(order.buyer);
      em.persist(order);
      em.persist(meter(id, 10, "serial"));
    }
  }

  private static Meter meter(long id, int reading, String serial) {
    Meter meter = new Meter();
    meter.id = id;
    meter.reading = reading;
    meter.serial = serial;
    return meter;
  }

  @BeforeEach
  void start() {
    db.start(Policy.builder(), "hibernate.jdbc.batch_size", 10);
  }

  /** Makes a change, having asked whether it may, and tells whether it was committed. */
  private static boolean changes(
      UserAccess user, long id, BiConsumer<EntityManager, Order> change) {
    boolean[] may = {false};
    Throwable refusal =
        catchThrowable(
            () ->
                db.run(
                    user,
                    em -> {
                      Order order = em.find(Order.class, id);
                      change.accept(em, order);
                      may[0] = RowSieve.can(em, Right.UPDATE, order);
                    }));
    if (refusal != null) {
      assertThat(Database.cause(refusal, AccessViolationException.class))
          .hasMessageContaining("UPDATE on");
    }
    assertThat(may[0]).as("what can() answers").isEqualTo(refusal == null);
    return refusal == null;
  }

  private static int bulk(UserAccess user, QueryMode mode, String change) {
    return db.call(
        user,
        em ->
            RowSieve.callInMode(
                mode, () -> em.createQuery("update ComparedOrder set " + change).executeUpdate()));
  }

  @Test
  void aReadOnlyFieldStaysAndTheRestMayChange() {
    assertThat(changes(CLERK, 1, (em, order) -> order.state = State.PAID)).isFalse();
    assertThat(changes(CLERK, 1, (em, order) -> order.address.city = "other")).isFalse();
    assertThat(changes(CLERK, 1, (em, order) -> order.address = null)).isFalse();
    assertThat(changes(CLERK, 1, (em, order) -> order.buyer = em.getReference(Buyer.class, 2L)))
        .isFalse();
    assertThat(changes(CLERK, 1, (em, order) -> order.buyer = null)).isFalse();
    assertThat(changes(CLERK, 2, (em, order) -> order.total = 1)).isFalse();
    assertThat(changes(CLERK, 2, (em, order) -> order.tags.add("more"))).isFalse();
    assertThat(changes(CLERK, 2, (em, order) -> order.tags = null)).isFalse();
    assertThat(db.rows(CLERK, STORED)).isEqualTo(UNTOUCHED);
    assertThat(
            changes(
                CLERK,
                1,
                (em, order) -> {
                  order.total = 1;
                  order.tags.clear();
                }))
        .isTrue();
    assertThat(
            changes(
                CLERK,
                2,
                (em, order) -> {
                  order.note = "note";
                  order.address.street = "street";
                }))
        .isTrue();
    assertThat(db.rows(CLERK, STORED)).isEqualTo("1:DRAFT:1:null 2:SENT:20:note");
    denied(() -> db.run(CLERK, em -> em.find(Order.class, 2L).total = 1))
        .contains("UPDATE on ComparedRushOrder (fields: total)", "no role may change");
  }

  @Test
  void anotherRoleFullRightsAndAnInsertAreNotBound() {
    assertThat(changes(UserAccess.of("Clerk", "Boss"), 2, (em, order) -> order.total = 1)).isTrue();
    assertThat(changes(UserAccess.of("Clerk", "Admin"), 2, (em, order) -> order.total = 2))
        .isTrue();
    assertThat(
            changes(
                UserAccess.of("Clerk", "Boss"),
                2,
                (em, order) -> {
                  order.total = 3;
                  ((RushOrder) order).fee = 1;
                }))
        .as("no one role may change both")
        .isFalse();
    db.run(
        CLERK,
        em -> {
          Order added = new Order();
          added.id = 3;
          em.persist(added);
          added.state = State.PAID;
          added.tags.add("tag");
        });
    assertThat(db.rows(CLERK, STORED)).endsWith("2:SENT:2:null 3:PAID:0:null");
  }

  @Test
  void aBlocksChangeIsNotTheUsers() {
    db.run(
        CLERK,
        em -> {
          Order order = em.find(Order.class, 2L);
          order.note = "note";
          RowSieve.runPrivileged(
              () -> {
                order.state = State.PAID;
                order.tags.clear();
              });
        });
    denied(
        () ->
            db.run(
                CLERK,
                em -> {
                  Order order = em.find(Order.class, 2L);
                  order.total = 1;
                  RowSieve.runPrivileged(() -> order.total = 2);
                }));
    denied(
        () ->
            db.run(
                CLERK,
                em -> {
                  Order order = em.find(Order.class, 2L);
                  RowSieve.runPrivileged(() -> order.total = 2);
                  order.total = 1;
                }));
    assertThat(db.rows(CLERK, STORED)).endsWith("2:PAID:20:note");
  }

  @Test
  void eachFlushIsJudgedFromTheRowAsItThenIs() {
    db.run(
        UserAccess.of("Discounter"),
        em -> {
          Order order = em.find(Order.class, 2L);
          order.total = 15;
          em.flush();
          order.total = 12;
        });
    denied(
        () ->
            db.run(
                UserAccess.of("Discounter"),
                em -> {
                  Order order = em.find(Order.class, 2L);
                  order.total = 5;
                  em.flush();
                  order.total = 6;
                }));
    assertThat(db.rows(CLERK, STORED)).endsWith("2:SENT:12:null");
  }

  @Test
  void aRuleForTheChangedRowAllowsOneStepOnly() {
    assertThat(changes(SENDER, 1, (em, order) -> order.note = "note")).isFalse();
    assertThat(changes(SENDER, 1, (em, order) -> order.state = State.PAID)).isFalse();
    assertThat(
            changes(
                SENDER,
                1,
                (em, order) -> {
                  order.state = State.SENT;
                  order.total = 11;
                }))
        .isFalse();
    assertThat(
            changes(
                SENDER,
                1,
                (em, order) -> {
                  order.state = State.SENT;
                  order.buyer = em.getReference(Buyer.class, 2L);
                }))
        .isFalse();
    assertThat(changes(SENDER, 2, (em, order) -> order.note = "note")).isFalse();
    assertThat(
            changes(UserAccess.of("Sender", "Cashier"), 1, (em, order) -> order.state = State.PAID))
        .as("the halves of two roles")
        .isFalse();
    assertThat(changes(SENDER, 1, (em, order) -> order.state = State.SENT)).isTrue();
  }

  @Test
  void aMergedCopyIsComparedWithTheStoredRow() {
    Order copy =
        db.call(
            CLERK,
            em -> {
              Order order = em.find(Order.class, 2L);
              Hibernate.initialize(order.tags);
              return order;
            });
    copy.total = 1;
    denied(() -> db.run(CLERK, em -> em.merge(copy)));
    copy.total = 20;
    copy.note = "note";
    db.run(CLERK, em -> em.merge(copy));
    assertThat(db.rows(CLERK, STORED)).endsWith("2:SENT:20:note");
  }

  @Test
  void inABulkUpdateEveryAssignedFieldCountsAsChanged() {
    denied(() -> bulk(CLERK, QueryMode.ALL, "total = total"));
    denied(() -> bulk(CLERK, QueryMode.ALL, "address.city = 'other'"));
    denied(() -> bulk(CLERK, QueryMode.ALL, "buyer.id = 1"));
    denied(() -> bulk(UserAccess.of("Discounter"), QueryMode.ALLOWED, "total = 15"))
        .contains("as written");
    denied(() -> bulk(CLERK, QueryMode.ALL, "id = id + 10"));
    assertThat(db.rows(CLERK, STORED)).isEqualTo(UNTOUCHED);
    assertThat(bulk(CLERK, QueryMode.ALLOWED, "total = 7")).isEqualTo(1);
    assertThat(bulk(CLERK, QueryMode.ALL, "note = 'note', address.street = 'street'")).isEqualTo(2);
    assertThat(bulk(UserAccess.of("Discounter"), QueryMode.ALL, "total = total - 1")).isEqualTo(2);
    assertThat(bulk(SENDER, QueryMode.ALLOWED, "state = SENT")).isEqualTo(1);
    assertThat(db.rows(CLERK, STORED)).isEqualTo("1:SENT:6:note 2:SENT:19:note");
  }

  @ParameterizedTest
  @CsvSource({"false, 1", "false, 10", "true, 1", "true, 10"})
  void aStatelessSessionIsJudgedAlike(boolean upserts, int batch) {
    Consumer<List<Meter>> write =
        meters ->
            db.stateless(
                CLERK,
                session -> {
                  session.setJdbcBatchSize(batch);
                  meters.forEach(upserts ? session::upsert : session::update);
                });
    denied(() -> write.accept(List.of(meter(1, 11, "serial"), meter(2, 9, "serial"))))
        .contains("as written");
    denied(() -> write.accept(List.of(meter(1, 11, "serial"), meter(2, 11, "other"))))
        .contains("fields: serial");
    denied(() -> write.accept(List.of(meter(1, 100, "serial"), meter(2, 11, "serial"))));
    write.accept(List.of(meter(1, 11, "serial"), meter(2, 12, "serial")));
    assertThat(db.rows(CLERK, "select reading from ComparedMeter order by id")).isEqualTo("11 12");
  }

  @Test
  void whatCannotBeComparedIsRefused() {
    denied(
            () ->
                db.run(
                    CLERK,
                    em ->
                        em.createQuery(
                                "insert into ComparedMeter (id, reading) values (1, 0) on conflict (id) do update set reading = 0")
                            .executeUpdate()))
        .contains("on conflict do update");
    denied(() -> db.run(SENDER, em -> em.remove(em.find(Buyer.class, 1L))))
        .contains("@OnDelete(SET_NULL)");
    denied(
            () ->
                db.stateless(
                    CLERK,
                    session -> {
                      Order order = session.get(Order.class, 2L);
                      order.tags = new HashSet<>();
                      session.update(order);
                    }))
        .contains("fields: tags");
  }

  @Test
  void answersAndTheReviewKnowThem() {
    db.run(
        CLERK,
        em -> {
          assertThat(RowSieve.canEach(em, Right.UPDATE, Order.class, List.of(1L, 2L)))
              .containsExactly(1L, 2L);
          assertThat(RowSieve.canEach(em, Right.UPDATE, Order.class, List.of(1L, 2L), "total"))
              .containsExactly(1L);
          assertThat(
                  RowSieve.explain(em, Right.UPDATE, Order.class, 2L, "total", "state").toString())
              .contains("forbidden", "Order.total (read-only unless)", "Order.state (read-only)");
        });
    db.run(
        SENDER,
        em ->
            assertThat(RowSieve.explain(em, Right.UPDATE, Order.class, 1L).toString())
                .contains("allowed", "Order (after the change)", "OLD(total)"));
    assertThat(RowSieve.review(db.factory()).toHtml())
        .contains("After UPDATE", "Changing address.city", ">never<", "total &lt; OLD(total)");
  }

  @Test
  void mistakesStopStartUp() {
    assertThat(
            db.startupError(
                Policy.builder()
                    .allow("R", Meter.class, "reading = OLD(reading)")
                    .readOnlyField("R", Meter.class, "reading", "")
                    .allowUpdate("S", Order.class, "", "OLD(total + 1) = 1")
                    .readOnlyField("S", Order.class, "version", "")
                    .readOnlyField("S", Order.class, "id", "")
                    .readOnlyField("S", Order.class, "totl", "")))
        .contains(
            "6 problems",
            "OLD may stand only",
            "has no UPDATE on",
            "OLD takes one of the row's own columns",
            "when 'version' changes",
            "when 'id' changes",
            "Did you mean 'total'");
  }

  @Test
  void theDatabaseMayNotClearAReadOnlyReference() {
    denied(() -> db.run(CLERK, em -> em.remove(em.find(Buyer.class, 1L))))
        .contains("fields: buyer");
    db.run(UserAccess.of("Boss"), em -> em.remove(em.find(Buyer.class, 1L)));
    assertThat(db.rows(CLERK, "select buyer.id from ComparedOrder order by id"))
        .isEqualTo("null 2");
  }
}
