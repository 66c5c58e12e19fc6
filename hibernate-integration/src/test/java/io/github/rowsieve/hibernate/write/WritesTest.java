package io.github.rowsieve.hibernate.write;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Link;
import io.github.rowsieve.hibernate.support.Shop.Note;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import jakarta.persistence.EntityManager;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.Query;
import jakarta.persistence.RollbackException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Insert, update and delete checks. Each test looks at what the database holds afterwards. */
class WritesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String INVOICES = "select id, total from Invoice order by 1";
  private static final String UNTOUCHED = "10:50 20:70 30:90 40:10";

  /** Everything is readable, and only invoices under 80 may be written. */
  private static Policy.Builder smallInvoices() {
    return Policy.builder()
        .fullRights("Admin")
        .allow("Manager", Invoice.class)
        .allow("Manager", Invoice.class, "total < 80", Right.INSERT, Right.UPDATE, Right.DELETE);
  }

  private static Invoice invoice(long id, int total) {
    return new Invoice(id, null, total, "2026-05-01");
  }

  @Test
  void anInsertedRowMustMeetTheRule() {
    db.start(smallInvoices());

    denied(() -> db.run(ANN, em -> em.persist(invoice(50, 80))))
        .contains("INSERT on Invoice", "the row as written");
    db.run(ANN, em -> em.persist(invoice(60, 79)));
    assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED + " 60:79");
  }

  @Test
  void anUpdatedRowMustMeetTheRuleBeforeAndAfter() {
    db.start(smallInvoices());

    denied(() -> db.run(ANN, em -> em.find(Invoice.class, 30L).total = 1))
        .contains("UPDATE on Invoice", "the stored row");
    denied(() -> db.run(ANN, em -> em.find(Invoice.class, 10L).total = 80))
        .contains("UPDATE on Invoice", "the row as written");
    db.run(ANN, em -> em.find(Invoice.class, 40L).total = 11);
    assertThat(db.stored(INVOICES)).isEqualTo("10:50 20:70 30:90 40:11");
  }

  @Test
  void aDeletedRowMustMeetTheRuleAsStored() {
    db.start(smallInvoices());

    denied(
            () ->
                db.run(
                    ANN,
                    em -> {
                      Invoice large = em.find(Invoice.class, 30L);
                      large.total = 1;
                      em.remove(large);
                    }))
        .contains("DELETE on Invoice");
    denied(() -> db.run(ANN, em -> em.remove(em.getReference(Invoice.class, 30L))));
    db.run(ANN, em -> em.remove(em.find(Invoice.class, 10L)));
    assertThat(db.stored(INVOICES)).isEqualTo("20:70 30:90 40:10");
  }

  @Test
  void aStatelessSessionIsCheckedAgainstTheStoredRowAndNotItsCopy() {
    db.start(smallInvoices());

    denied(() -> db.stateless(ANN, session -> session.insert(invoice(50, 80))));
    denied(() -> db.stateless(ANN, session -> session.update(invoice(30, 1))))
        .contains("the stored row");
    denied(() -> db.stateless(ANN, session -> session.update(invoice(40, 80))))
        .contains("the row as written");
    denied(() -> db.stateless(ANN, session -> session.delete(invoice(30, 1))));
    denied(() -> db.stateless(ANN, session -> session.upsert(invoice(30, 1))))
        .contains("UPDATE on Invoice", "the stored row");
    denied(() -> db.stateless(ANN, session -> session.upsert(invoice(40, 80))))
        .contains("UPDATE on Invoice", "the row as written");
    denied(() -> db.stateless(ANN, session -> session.upsert(invoice(50, 80))))
        .contains("INSERT on Invoice");
    denied(
        () ->
            db.stateless(
                ANN, session -> session.insertMultiple(List.of(invoice(50, 1), invoice(60, 80)))));
    assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED);

    db.stateless(
        ANN,
        session -> {
          session.insert(invoice(50, 5));
          session.update(invoice(50, 6));
          session.delete(invoice(40, 10));
          session.upsert(invoice(60, 7));
          session.upsert(invoice(20, 8));
        });
    assertThat(db.stored(INVOICES)).isEqualTo("10:50 20:8 30:90 50:6 60:7");
  }

  @Test
  void theWholeStoredRowMustBeReadableToo() {
    db.start(
        Policy.builder()
            .allow("Manager", Invoice.class, EVERYTHING)
            .restrictField("Manager", Invoice.class, "issued", "total < 80"));

    denied(() -> db.stateless(ANN, session -> session.update(invoice(30, 1))));
    denied(() -> db.stateless(ANN, session -> session.delete(invoice(30, 1))));
    denied(() -> db.run(ANN, em -> em.merge(invoice(30, 1))));
    assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED);
  }

  @Test
  void aRowThatAnotherTransactionMovedOutOfReachCannotBeWritten() {
    db.start(ownPartners());

    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  em.find(Partner.class, 1L).name = "Mine";
                  db.change("update Partner set manager.id = 2 where id = 1");
                }));
    assertThat(db.stored("select name, manager.id from Partner where id = 1")).isEqualTo("Alder:2");
  }

  @Test
  void aRowThatAnotherTransactionDeletedIsStaleAndNoViolation() {
    db.start(smallInvoices());

    assertThatThrownBy(
            () ->
                db.run(
                    ANN,
                    em -> {
                      em.find(Invoice.class, 40L).total = 11;
                      db.change("delete from Invoice where id = 40");
                      em.flush();
                    }))
        .isInstanceOf(OptimisticLockException.class);
  }

  @Test
  void aRuleMayReadTheObjectsOwnLines() {
    db.start(
        Policy.builder()
            .allow("Manager", Invoice.class)
            .allow(
                "Manager",
                Invoice.class,
                "lines.quantity = 5",
                Right.INSERT,
                Right.UPDATE,
                Right.DELETE));

    db.run(ANN, em -> em.persist(invoice(50, 1).line(500, 5)));
    denied(() -> db.run(ANN, em -> em.persist(invoice(60, 1).line(600, 4))));
    db.run(ANN, em -> em.remove(em.find(Invoice.class, 20L)));
    assertThat(db.stored("select id from Line order by 1")).isEqualTo("100 101 500");
  }

  @Test
  void aRowWithAnIdentityColumnIsJudgedAtTheFlush() {
    db.start(
        Policy.builder()
            .allow("Manager", Note.class, "author = &Me AND words = \"ok\"", Right.INSERT));

    db.run(
        ANN,
        em -> {
          Note note = new Note(0, null);
          em.persist(note);
          note.author = 1;
          note.words.add("ok");
        });
    denied(() -> db.run(ANN, em -> em.persist(new Note(2, null, "ok"))));
    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  em.unwrap(Session.class).setHibernateFlushMode(FlushMode.MANUAL);
                  em.persist(new Note(2, null, "ok"));
                }));
    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  em.persist(new Note(2, null, "ok"));
                  em.clear();
                }));
    assertThat(db.stored("select author from Note")).isEqualTo("1");
  }

  @Test
  void aForbiddenRowThatIsNotYetJudgedGrantsNothing() {
    db.start(
        Policy.builder()
            .allow("Manager", Note.class, "author = 0", Right.INSERT)
            .allow(
                "Manager",
                Invoice.class,
                "Ref IN (SELECT N.invoice FROM Note N WHERE N.author = &Me)"));

    db.run(
        ANN,
        em -> {
          em.persist(new Note(1, em.getReference(Invoice.class, 30L)));
          denied(() -> em.find(Invoice.class, 30L)).contains("INSERT on Note");
          denied(() -> Database.query(em, "select allowed total from Invoice"))
              .contains("Roll it back");
        });
  }

  @Test
  void aForbiddenRowThatIsDeletedAgainGrantsNoWrite() {
    db.start(
        Policy.builder()
            .allow("Manager", Note.class, "author = 0", EVERYTHING)
            .allow("Manager", Link.class)
            .allow(
                "Manager",
                Link.class,
                "TRUE IN (SELECT TRUE FROM Note N WHERE N.author = 99)",
                Right.DELETE));

    denied(
            () ->
                db.run(
                    ANN,
                    em -> {
                      Note pass = new Note(99, null);
                      em.persist(pass);
                      em.remove(em.find(Link.class, 1L));
                      em.remove(pass);
                    }))
        .contains("INSERT on Note");
    assertThat(db.stored("select count(*) from Link")).isEqualTo("1");
  }

  @Test
  void changingAnOwnedCollectionIsAnUpdateOfItsOwner() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class)
            .allow("Manager", Partner.class, "tags = \"blue\"", Right.UPDATE));

    denied(() -> db.run(ANN, em -> em.find(Partner.class, 2L).tags.add("blue")))
        .contains("the stored row");
    denied(() -> db.run(ANN, em -> em.find(Partner.class, 2L).tags = null));
    denied(() -> db.run(ANN, em -> em.find(Partner.class, 1L).tags.remove("blue")))
        .contains("the row as written");
    db.run(ANN, em -> em.find(Partner.class, 1L).tags.remove("red"));
    assertThat(db.stored("select p.id, t from Partner p join p.tags t order by 1"))
        .isEqualTo("1:blue 2:red");
  }

  @Test
  void cascadesAreCheckedLikeDirectCalls() {
    db.start(
        Policy.builder()
            .allow("Manager", Line.class)
            .allow("Manager", Line.class, "quantity < 9", Right.INSERT, Right.DELETE));

    denied(() -> db.run(ANN, em -> em.find(Invoice.class, 30L).line(300, 9)))
        .contains("INSERT on Line");
    denied(() -> db.run(ANN, em -> em.remove(em.find(Invoice.class, 10L))))
        .contains("DELETE on Line");
    denied(() -> db.run(ANN, em -> em.find(Invoice.class, 10L).lines.clear()))
        .contains("DELETE on Line");
    assertThat(db.stored("select id from Line order by 1")).isEqualTo("100 101 200");
  }

  @Test
  void aSwallowedViolationStillPreventsTheCommit() {
    db.start(smallInvoices(), "hibernate.jpa.compliance.transaction", true);
    db.run(
        ANN,
        em -> {
          em.find(Invoice.class, 40L).total = 11;
          em.persist(invoice(50, 80));
          denied(em::flush);
          em.clear();
          assertThatThrownBy(em.getTransaction()::commit).isInstanceOf(RollbackException.class);

          em.getTransaction().begin();
          em.persist(invoice(60, 1));
        });
    assertThatThrownBy(
            () -> db.stateless(ANN, session -> denied(() -> session.insert(invoice(70, 80)))))
        .isInstanceOf(RuntimeException.class);

    assertThat(db.stored(INVOICES)).isEqualTo(UNTOUCHED + " 60:1");
  }

  @Test
  void aCheckedWriteOutsideATransactionIsRefused() {
    try (StatelessSession session =
        db.start(smallInvoices()).unwrap(SessionFactory.class).openStatelessSession()) {
      RowSieve.enable(session, ANN);

      denied(() -> session.insert(invoice(50, 1))).contains("needs a transaction");
      denied(() -> session.update(invoice(40, 1))).contains("needs a transaction");
    }
    assertThat(db.sql()).isEmpty();
  }

  @Test
  void aBatchUnderARuleOnItsOwnColumnsIsCheckedWithNoQuery() {
    db.start(smallInvoices(), "hibernate.jdbc.batch_size", 100);
    LongFunction<Consumer<EntityManager>> insertAllBut =
        bad ->
            em ->
                LongStream.range(1000, 1300)
                    .forEach(id -> em.persist(invoice(id, id == bad ? 80 : 1)));

    denied(() -> db.run(ANN, insertAllBut.apply(1299)));
    db.sql();
    db.run(ANN, insertAllBut.apply(0));
    assertThat(db.sql()).filteredOn(sql -> sql.startsWith("select")).isEmpty();
    assertThat(db.stored("select count(*) from Invoice")).isEqualTo("304");
  }

  @Test
  void nativeSqlIsRefusedUnlessSomethingOptsOut() {
    Function<EntityManager, Query> count =
        em -> em.createNativeQuery("select count(*) from Partner", Long.class);
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          denied(() -> count.apply(em).getSingleResult()).contains("native SQL");
          denied(() -> em.createNativeQuery("delete from Link").executeUpdate())
              .contains("native SQL");
          denied(() -> Database.query(em, "select sql('name') from Manager")).contains("sql()");
          denied(() -> em.createStoredProcedureQuery("anything").execute())
              .contains("a stored procedure");

          assertThat(
                  count
                      .apply(em)
                      .setHint(RowSieveHints.NAME, RowSieveHints.UNCHECKED_SQL)
                      .getSingleResult())
              .isEqualTo(4L);
          assertThat(RowSieve.callPrivileged(() -> count.apply(em).getSingleResult()))
              .isEqualTo(4L);
        });
    assertThat(db.stored("select count(*) from Link")).isEqualTo("1");

    db.start(ownPartners(), RowSieveSettings.NATIVE_SQL, "allow");
    db.run(
        ANN,
        em -> {
          assertThat(em.createNativeQuery("select * from Partner", Partner.class).getResultList())
              .hasSize(4);
          denied(() -> em.find(Partner.class, 2L));
        });
  }
}
