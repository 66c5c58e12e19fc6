package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Note;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Bulk statements. Ann may read invoices under 80, which are 10, 20 and 40, and write those under
 * 60.
 */
class BulkStatementsTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String INVOICES = "select id, total from Invoice order by 1";
  private static final String UNTOUCHED = "10:50 20:70 30:90 40:10";
  private static final String COLUMNS = "insert into Invoice (id, total, version) ";

  @BeforeEach
  void start() {
    db.start(
        ownPartners()
            .allow("Manager", Invoice.class, "total < 80")
            .allow(
                "Manager", Invoice.class, "total < 60", Right.INSERT, Right.UPDATE, Right.DELETE));
  }

  private static int run(String hint, String hql) {
    return db.call(
        ANN, em -> em.createQuery(hql).setHint(RowSieveHints.NAME, hint).executeUpdate());
  }

  /**
   * The statement, the invoices after it under ALLOWED, and whether ALL does the same or throws.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      update Invoice set total = total + 1                                                  | 10:51 20:70 30:90 40:11 | false
      update Invoice set total = 1 where id = 20                                            | 10:50 20:70 30:90 40:10 | false
      update versioned Invoice set total = 1 where total < 60                               | 10:1 20:70 30:90 40:1   | true
      update Invoice i set total = 1 where i.partner.name = 'Alder'                         | 10:1 20:70 30:90 40:10  | true
      update Invoice set total = (select count(*) from Partner) where id = 40               | 10:50 20:70 30:90 40:2  | false
      update Invoice i set total = (select p.creditLimit / 10 from Partner p where p.id * 10 = i.id) where id = 10 | 10:10 20:70 30:90 40:10 | true
      delete from Invoice i where i.lines is empty                                          | 10:50 20:70 30:90       | false
      delete from Invoice where id = 40                                                     | 10:50 20:70 30:90       | true
      delete from Invoice where id = 40 and exists (select 1 from Partner p where p.id = 2) | 10:50 20:70 30:90 40:10 | false
      insert into Invoice (id, total, version) values (50, 1, 0), (60, 2, 0)                | 10:50 20:70 30:90 40:10 50:1 60:2 | true
      insert into Invoice (id, total, version) select p.id, 1, 0 from Partner p             | 1:1 3:1 10:50 20:70 30:90 40:10 | false
      insert into Invoice (id, total, version) select i.id + 1, 2, 0 from Invoice i where i.id = 20 | 10:50 20:70 21:2 30:90 40:10 | true
      insert into Invoice (id, total, version) values (30, 1, 0), (50, 1, 0) on conflict (id) do nothing | 10:50 20:70 30:90 40:10 50:1 | true
      """)
  void allowedSkipsForbiddenRowsAndAllThrows(
      String statement, String after, boolean passesUnderAll) {
    assumeTrue(
        !statement.contains("on conflict") || hibernateSkipsConflictsOfSeveralRows(),
        "Hibernate emulates this clause for one row only");
    if (!passesUnderAll) {
      denied(() -> run(RowSieveHints.ALL, statement));
      assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED);
    }
    run(passesUnderAll ? RowSieveHints.ALL : RowSieveHints.ALLOWED, statement);

    assertThat(db.stored(INVOICES)).isEqualTo(after);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "update Invoice set total = total + 10 where total < 60",
        COLUMNS + "values (50, 1, 0), (60, 60, 0)",
        COLUMNS + "select id + 1, total, 0 from Invoice where total < 80",
        COLUMNS + "values (50, 60, 0) on conflict (id) do nothing"
      })
  void aRowThatFailsTheRuleAfterwardsIsAViolationInBothModes(String statement) {
    for (String hint : List.of(RowSieveHints.ALL, RowSieveHints.ALLOWED)) {
      denied(() -> run(hint, statement)).contains("the row as written");
    }

    assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED);
  }

  @Test
  void anUpdateOnConflictNeedsTheStoredRow() {
    String overwrite =
        COLUMNS + "values (30, 1, 0) on conflict (id) do update set total = excluded.total";

    denied(() -> run(RowSieveHints.ALLOWED, overwrite))
        .contains(Database.is("mysql") ? "on this database" : "the stored row");
    assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED);
    db.run(ADMIN, em -> em.createQuery(overwrite).executeUpdate());
    assertThat(db.stored("select total from Invoice where id = 30")).isEqualTo("1");
  }

  @Test
  void parametersAndCriteriaWorkAndTheCountIsRight() {
    db.run(
        ANN,
        em -> {
          RowSieve.setMode(em, QueryMode.ALLOWED);
          var builder = em.getCriteriaBuilder();
          var update = builder.createCriteriaUpdate(Invoice.class);
          var invoice = update.from(Invoice.class);
          update
              .set(invoice.<Integer>get("total"), builder.sum(invoice.get("total"), 2))
              .where(builder.gt(invoice.get("total"), 20));
          var again =
              em.createQuery(
                  "update Invoice set total = total + :step, partner = :partner where id in :ids");

          assertThat(em.createQuery(update).executeUpdate()).isEqualTo(1);
          assertThat(
                  again
                      .setParameter("step", 1)
                      .setParameter("partner", em.getReference(Partner.class, 3L))
                      .setParameter("ids", List.of(10L, 30L, 40L))
                      .executeUpdate())
              .isEqualTo(2);
          assertThat(again.setParameter("ids", List.of(40L)).executeUpdate()).isEqualTo(1);
        });

    assertThat(db.stored("select id, total, partner.id from Invoice order by 1"))
        .isEqualTo("10:53:3 20:70:2 30:90:3 40:12:3");
  }

  @Test
  void theFieldsThatAStatementReadsAreSubjectToRead() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class, EVERYTHING)
            .restrictField("Manager", Partner.class, "creditLimit", OWN));

    denied(() -> run(RowSieveHints.ALL, "update Partner set vip = false"))
        .contains("UPDATE on Partner");
    assertThat(run(RowSieveHints.ALLOWED, "update Partner set vip = false")).isEqualTo(2);
    assertThat(run(RowSieveHints.ALLOWED, "update Partner set name = str(creditLimit)"))
        .isEqualTo(2);
    denied(() -> run(RowSieveHints.ALL, "update Partner set name = 'Rich' where creditLimit > 150"))
        .contains("creditLimit");
    assertThat(db.stored("select name from Partner order by id")).isEqualTo("100 Birch 300 Daisy");
  }

  @Test
  void aStatementOnAnOpenEntityStillReadsOnlyWhatIsAllowed() {
    String copyNames =
        "update Manager m set name = (select max(p.name) from Partner p where p.manager = m)";

    denied(() -> run(RowSieveHints.ALL, copyNames));
    denied(() -> run(RowSieveHints.ALL, "delete from Link l where l.partner.name = 'Birch'"));
    assertThat(run(RowSieveHints.ALLOWED, "delete from Link l where l.partner.name = 'Birch'"))
        .isZero();
    run(RowSieveHints.ALLOWED, copyNames);
    run(
        RowSieveHints.ALLOWED,
        "insert into Manager (id, name) select p.id + 10, p.name from Partner p");
    assertThat(db.stored("select id, name from Manager order by 1"))
        .isEqualTo("1:Cedar 2:null 11:Alder 13:Cedar");
  }

  @Test
  void aDeleteWhoseRuleReadsTheEntitysOwnCollectionDeletesBothOrNeither() {
    db.change(
        em ->
            Stream.of(new Note(1, null, "old", "mine"), new Note(2, null, "old"))
                .forEach(em::persist));
    db.start(Policy.builder().allow("Manager", Note.class, "words = \"mine\"", EVERYTHING));

    assertThat(run(RowSieveHints.ALLOWED, "delete from Note")).isEqualTo(1);
    assertThat(db.stored("select n.author, w from Note n left join n.words w")).isEqualTo("2:old");
  }

  @Test
  void aDeleteMayNotUnlinkHiddenElements() {
    denied(() -> run(RowSieveHints.ALLOWED, "delete from Region"))
        .contains("rows that the user may not read");

    assertThat(db.stored("select size(r.partners) from Region r")).isEqualTo("3");
  }

  @Test
  void anUpdateOfTheIdIsCheckedLikeAnyOther() {
    assertThat(run(RowSieveHints.ALL, "update Invoice set id = 41 where id = 40")).isEqualTo(1);
    assertThat(db.stored("select id from Invoice where id >= 40")).isEqualTo("41");
  }

  @Test
  void eachStatementNeedsItsOwnRight() {
    db.start(Policy.builder().allow("Manager", Invoice.class, Right.READ, Right.UPDATE));

    assertThat(run(RowSieveHints.ALL, "update Invoice set total = 11 where id = 40")).isEqualTo(1);
    assertThat(db.sql()).hasSize(1);
    denied(() -> run(RowSieveHints.ALLOWED, "delete from Invoice where id = 40"))
        .contains("DELETE on Invoice");
    denied(() -> run(RowSieveHints.ALLOWED, COLUMNS + "values (50, 1, 0)"))
        .contains("INSERT on Invoice");
    assertThat(db.stored(INVOICES)).isEqualTo("10:50 20:70 30:90 40:11");
  }

  private static boolean hibernateSkipsConflictsOfSeveralRows() {
    String insert = COLUMNS + "values (10, 1, 0), (20, 1, 0) on conflict (id) do nothing";
    return catchThrowable(() -> db.change(insert)) == null;
  }

  /** Hibernate shortens GROUP BY only for an entity with no strategy for bulk statements. */
  @Test
  void guardingThemLeavesGroupByAsItIs() {
    String query = "select count(*) from Invoice i group by i";
    db.start(Policy.builder().fullRights("Admin"));
    db.rows(ADMIN, query);
    List<String> plain = db.sql();

    db.start(Policy.builder().fullRights("Admin").allow("Manager", Invoice.class, "total < 80"));
    db.rows(ADMIN, query);

    assertThat(db.sql()).hasSize(1).isEqualTo(plain);
  }

  @Test
  void oneRunsWhileTheFactoryCloses() {
    AtomicReference<EntityManager> open = new AtomicReference<>();
    @SuppressWarnings("serial")
    SessionFactoryObserver last =
        new SessionFactoryObserver() {
          @Override
          public void sessionFactoryClosing(SessionFactory closing) {
            try (EntityManager em = open.get()) {
              em.getTransaction().begin();
              em.createQuery("update Invoice set total = 11 where id = 40").executeUpdate();
              em.getTransaction().commit();
            }
          }
        };
    db.start(
        ownPartners().allow("Manager", Invoice.class, "total < 80", Shop.EVERYTHING),
        "hibernate.session_factory_observer",
        last);
    open.set(db.factory().createEntityManager());
    RowSieve.enable(open.get(), ANN);

    db.factory().close();

    assertThat(db.stored("select total from Invoice where id = 40")).isEqualTo("11");
  }
}
