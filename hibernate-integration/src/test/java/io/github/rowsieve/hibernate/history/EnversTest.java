package io.github.rowsieve.hibernate.history;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.history.Ledger.Bill;
import io.github.rowsieve.hibernate.history.Ledger.Customer;
import io.github.rowsieve.hibernate.history.Ledger.Label;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.criteria.JoinType;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.hibernate.envers.AuditReader;
import org.hibernate.envers.AuditReaderFactory;
import org.hibernate.envers.query.AuditEntity;
import org.hibernate.envers.query.projection.AuditProjection;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Envers' history under each of its strategies. */
@ParameterizedClass
@ValueSource(strings = {"default", "validity"})
class EnversTest {
  private static final UserAccess ONE = UserAccess.of("Owner").with("Me", 1L);
  private static final UserAccess TWO = UserAccess.of("Owner").with("Me", 2L);
  private static final UserAccess AUDITOR = UserAccess.of("Auditor");
  private static final UserAccess ADMIN = UserAccess.of("Admin");
  private static final String BILLS = Bill.class.getName() + "_AUD";

  private final Database db;
  private int first;

  EnversTest(String strategy) {
    db =
        new Database(em -> {}, Ledger.CLASSES)
            .with("org.hibernate.envers.audit_strategy", strategy);
  }

  @BeforeEach
  void fill() {
    db.beforeAll(null);
    Ledger.fill(db);
    first = Integer.parseInt(db.stored("select min(originalId.REV.id) from " + BILLS));
  }

  @AfterEach
  void drop() {
    db.afterEach(null);
    db.afterAll(null);
  }

  private static Policy.Builder policy() {
    return Policy.builder()
        .fullRights("Admin")
        .allow("Owner", Bill.class, "owner = &Me", Shop.EVERYTHING)
        .allow("Owner", Customer.class, "owner = &Me")
        .allow("Owner", Label.class, "owner = &Me")
        .allow("Auditor", Bill.class)
        .allow("Auditor", Label.class);
  }

  private <T> T read(UserAccess user, QueryMode mode, Function<AuditReader, T> work) {
    return db.call(
        user,
        em -> {
          RowSieve.setMode(em, mode);
          return work.apply(AuditReaderFactory.get(em));
        });
  }

  private static String allRevisions(AuditReader reader) {
    return Database.text(
        reader
            .createQuery()
            .forRevisionsOfEntity(Bill.class, true, true)
            .addOrder(AuditEntity.id().asc())
            .addOrder(AuditEntity.revisionNumber().asc())
            .getResultList());
  }

  private String visible(UserAccess user) {
    return read(user, QueryMode.ALLOWED, EnversTest::allRevisions);
  }

  private static Function<AuditReader, String> column(AuditProjection projection) {
    return reader ->
        Database.text(
            reader
                .createQuery()
                .forRevisionsOfEntity(Bill.class, true, false)
                .addProjection(projection)
                .addOrder(AuditEntity.id().asc())
                .addOrder(AuditEntity.revisionNumber().asc())
                .getResultList());
  }

  @Test
  void theHistoryOfAHiddenRowIsHidden() {
    db.start(policy());
    assertThat(visible(ONE)).isEqualTo("1=100 1=101");
    assertThat(visible(TWO)).isEqualTo("2=200 2=201 4=400 4=401");
    assertThat(
            read(ONE, QueryMode.ALL, reader -> reader.find(Bill.class, 1L, first).total).intValue())
        .isEqualTo(100);
    assertThat(
            this.<List<Number>>read(
                ONE, QueryMode.ALL, reader -> reader.getRevisions(Bill.class, 1L)))
        .hasSize(2);
    assertThat(
            this.<Bill>read(ONE, QueryMode.ALLOWED, reader -> reader.find(Bill.class, 2L, first)))
        .isNull();
    assertThat(
            this.<List<Number>>read(
                ONE, QueryMode.ALLOWED, reader -> reader.getRevisions(Bill.class, 2L)))
        .isEmpty();
    assertThat(
            this.<String>read(
                ONE,
                QueryMode.ALLOWED,
                reader ->
                    Database.text(
                        reader
                            .createQuery()
                            .forEntitiesAtRevision(Bill.class, first + 1)
                            .getResultList())))
        .isEqualTo("1=101");
    denied(() -> read(ONE, QueryMode.ALL, reader -> reader.find(Bill.class, 2L, first)))
        .contains("READ on LedgerBill");
    denied(() -> read(ONE, QueryMode.ALL, reader -> reader.getRevisions(Bill.class, 2L)));
    denied(() -> read(ONE, QueryMode.ALL, EnversTest::allRevisions));
    denied(() -> visible(null)).contains("no access is enabled");
    denied(
            () ->
                read(AUDITOR, QueryMode.ALLOWED, reader -> reader.getRevisions(Customer.class, 1L)))
        .contains("none of these roles grants");
  }

  @Test
  void theHistoryFollowsTheRowAsItIsNow() {
    db.start(policy());
    db.change(em -> em.find(Bill.class, 1L).owner = 2);
    assertThat(visible(ONE)).isEmpty();
    assertThat(visible(TWO)).startsWith("1=100 1=101 1=101 2=200");
  }

  @Test
  void theHistoryOfADeletedRowNeedsReadWithNoRule() {
    db.start(policy());
    denied(() -> read(ONE, QueryMode.ALL, reader -> reader.find(Bill.class, 3L, first)));
    assertThat(visible(AUDITOR)).contains("3=300 3=301 3=0");
  }

  @Test
  void aNewRowDoesNotInheritTheHistoryOfItsId() {
    db.start(policy());
    db.run(
        TWO,
        em -> {
          Bill bill = Ledger.bill(3, 2);
          bill.total = 7;
          em.persist(bill);
        });
    assertThat(visible(TWO)).isEqualTo("2=200 2=201 3=7 4=400 4=401");
    assertThat(
            db.rows(TWO, "select allowed originalId.element from LedgerBill_notes_AUD order by 1"))
        .isEqualTo("note2 note4");
  }

  @Test
  void fieldRulesHoldInTheHistory() {
    db.start(
        policy()
            .restrictField("Auditor", Bill.class, "total", "id = 1")
            .restrictField("Auditor", Bill.class, "place.street", "id = 2")
            .restrictField("Auditor", Bill.class, "customer", "id = 4")
            .restrictField("Auditor", Bill.class, "notes", "id = 4"));
    assertThat(visible(AUDITOR)).isEmpty();
    assertThat(read(AUDITOR, QueryMode.ALLOWED, column(AuditEntity.property("total"))))
        .isEqualTo("100 101");
    assertThat(read(AUDITOR, QueryMode.ALLOWED, column(AuditEntity.property("total_MOD"))))
        .isEqualTo("true true");
    assertThat(read(AUDITOR, QueryMode.ALLOWED, column(AuditEntity.property("place_street"))))
        .isEqualTo("null null");
    assertThat(read(AUDITOR, QueryMode.ALLOWED, column(AuditEntity.property("customer_id"))))
        .isEqualTo("2 2");
    assertThat(read(AUDITOR, QueryMode.ALL, column(AuditEntity.property("place_city"))))
        .isEqualTo("city1 city1 city2 city2 city3 city3 city4 city4");
    denied(
            () ->
                read(
                    AUDITOR,
                    QueryMode.ALL,
                    reader ->
                        reader
                            .createQuery()
                            .forRevisionsOfEntity(Bill.class, true, false)
                            .add(AuditEntity.property("total").gt(300))
                            .addProjection(AuditEntity.id().count())
                            .getSingleResult()))
        .contains("total");
    assertThat(db.rows(AUDITOR, "select allowed originalId.element from LedgerBill_notes_AUD"))
        .isEqualTo("note4");
  }

  @Test
  void referencesAndCollectionsOfAPastObjectAreGuarded() {
    db.start(policy());
    assertThat(
            this.<String>read(
                ONE,
                QueryMode.ALLOWED,
                reader -> {
                  Bill bill = reader.find(Bill.class, 1L, first);
                  return Database.text(bill.notes) + " " + Database.text(bill.labels);
                }))
        .isEqualTo("note1 label1");
    denied(
            () ->
                read(
                    ONE, QueryMode.ALL, reader -> reader.find(Bill.class, 1L, first).labels.size()))
        .contains("LedgerLabel");
    for (QueryMode mode : QueryMode.values()) {
      denied(() -> read(ONE, mode, reader -> reader.find(Bill.class, 1L, first).customer.getName()))
          .contains("LedgerCustomer");
      assertThat(
              this.<String>read(
                  ONE, mode, reader -> reader.find(Bill.class, 1L, first).customer.toString()))
          .isEqualTo("Customer#2 (not readable)");
    }
    assertThat(
            this.<String>read(
                TWO,
                QueryMode.ALLOWED,
                reader ->
                    reader.find(Customer.class, 2L, first).bills.stream()
                        .map(Bill::toString)
                        .sorted()
                        .toList()
                        .toString()))
        .isEqualTo("[2=200, 4=400]");
    assertThat(
            this.<List<?>>read(
                ONE,
                QueryMode.ALLOWED,
                reader ->
                    reader
                        .createQuery()
                        .forEntitiesAtRevision(Bill.class, first)
                        .traverseRelation("customer", JoinType.INNER)
                        .add(AuditEntity.property("name").eq("customer2"))
                        .up()
                        .getResultList()))
        .isEmpty();
  }

  @ParameterizedTest
  @EnumSource(
      value = FlushMode.class,
      names = {"AUTO", "MANUAL"})
  void enversWritesNeedNoRight(FlushMode flush) {
    db.start(policy(), RowSieveSettings.UNLISTED_ENTITIES, "deny");
    db.run(
        ONE,
        em -> {
          em.unwrap(Session.class).setHibernateFlushMode(flush);
          Bill own = em.find(Bill.class, 1L);
          Customer hidden = own.customer;
          Bill added = Ledger.bill(5, 1);
          added.customer = hidden;
          em.persist(added);
          own.notes.clear();
          own.labels.clear();
          own.total = 7;
          em.flush();
          em.getTransaction().commit();
          denied(hidden::getName);
        });
    assertThat(visible(ONE)).isEqualTo("1=100 1=101 1=7 5=500");
    int last = Integer.parseInt(db.stored("select max(originalId.REV.id) from " + BILLS));
    assertThat(
            this.<String>read(
                ADMIN,
                QueryMode.ALL,
                reader ->
                    reader.find(Bill.class, 1L, last).labels
                        + " "
                        + reader.find(Bill.class, 1L, last).notes))
        .isEqualTo("[label2] []");
    assertThat(
            db.stored(
                "select name from "
                    + Customer.class.getName()
                    + "_AUD where originalId.REV.id = "
                    + last))
        .isEqualTo("customer2");
    assertThat(
            this.<List<Number>>read(
                ONE, QueryMode.ALL, reader -> reader.getRevisions(Bill.class, 5L)))
        .containsExactly(last);
  }

  @Test
  void aStatelessSessionIsRecordedToo() {
    db.start(
        policy().allow("Owner", Label.class, "owner = &Me", Right.INSERT),
        RowSieveSettings.UNLISTED_ENTITIES,
        "deny");
    Label label = new Label();
    label.id = 5L;
    label.owner = 1;
    db.stateless(ONE, session -> session.insert(label));
    assertThat(
            this.<List<Number>>read(
                ONE, QueryMode.ALL, reader -> reader.getRevisions(Label.class, 5L)))
        .hasSize(1);
  }

  @Test
  void aUserCannotChangeTheHistory() {
    db.start(policy());
    String before = visible(ADMIN);
    denied(() -> db.run(ONE, em -> em.createQuery("delete from " + BILLS).executeUpdate()))
        .contains("only Envers");
    denied(
        () ->
            db.run(
                AUDITOR,
                em -> em.createQuery("update " + BILLS + " set total = 0").executeUpdate()));
    denied(
        () ->
            db.run(
                ONE,
                em ->
                    em.createQuery("select allowed b from " + BILLS + " b", Object.class)
                        .getResultList()
                        .forEach(em::remove)));
    assertThat(visible(ADMIN)).isEqualTo(before);
    db.run(ADMIN, em -> em.createQuery("delete from " + BILLS).executeUpdate());
    assertThat(visible(ADMIN)).isEmpty();
  }

  @Test
  void aRevisionThatABlockHasLoadedIsNotHandedOut() {
    db.start(policy());
    db.run(
        ONE,
        em -> {
          Map<?, ?> row =
              RowSieve.callPrivileged(
                  () ->
                      (Map<?, ?>)
                          em.createQuery("from " + BILLS + " where total = 200", Object.class)
                              .getSingleResult());
          denied(() -> em.unwrap(Session.class).find(BILLS, row.get("originalId")));
          denied(() -> AuditReaderFactory.get(em).find(Bill.class, 2L, first));
        });
  }

  @Test
  void aNewRowDoesNotInheritTheHistoryOfOneThatABulkStatementDeleted() {
    db.start(policy());
    db.change("delete from LedgerBill where id = 2");
    db.run(
        ONE,
        em -> {
          Bill bill = Ledger.bill(2, 1);
          bill.total = 7;
          em.persist(bill);
        });
    assertThat(visible(ONE)).isEqualTo("1=100 1=101 2=7");
  }
}
