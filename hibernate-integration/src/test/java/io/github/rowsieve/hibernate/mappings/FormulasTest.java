package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.ReadsUnchecked;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Warnings;
import jakarta.persistence.Cacheable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.JoinFormula;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.Synchronize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A formula or a subselect sees the rows that the user may read, unless it is declared to read all.
 */
class FormulasTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final UserAccess OTHER = UserAccess.of("R").with("Me", 2L);
  private static final UserAccess ALL = UserAccess.of("All");
  private static final String OWN = "owner = &Me";
  private static final String BY_LINK =
      "owner IN (SELECT D.owner FROM Deputy AS D WHERE D.person = &Me)";

  @Entity(name = "Bill")
  static class Bill {
    @Id Long id;
    long owner;
    long client = 1;
    int amount;
    @ElementCollection Set<String> notes = new HashSet<>();
  }

  @Entity(name = "Deputy")
  static class Deputy {
    @Id Long person;
    long owner;
  }

  @Entity(name = "Client")
  @Cacheable
  static class Client {
    @Id Long id = 1L;
    String name = "a";

    @Formula("(select sum(b.amount) from Bill b where b.client = id)")
    Integer billed;

    @Formula("(select count(*) from Bill_notes)")
    int notes;

    @ReadsUnchecked
    @Formula("(select count(*) from Bill every_bill where every_bill.client = id)")
    int bills;

    @ManyToOne
    @JoinFormula("(select max(b.id) from Bill b where b.client = id)")
    Bill last;
  }

  @Entity(name = "Turnover")
  @Immutable
  @Subselect(
      "select c.id, sum(b.amount) amount from Client c join Bill b on b.client = c.id join Bill o on o.id = b.id group by c.id")
  @Synchronize({"Client", "Bill"})
  static class Turnover {
    @Id Long id;
    int amount;
  }

  @Entity(name = "Prospect")
  @SQLRestriction("not exists (select 1 from Bill b where b.amount = id)")
  static class Prospect {
    @Id Long id = 200L;
  }

  /** Within it, the name of the protected table means something else. */
  @Entity(name = "Shadow")
  @Immutable
  @Subselect("with Bill as (select 7 as id) select id from Bill")
  static class Shadow {
    @Id Long id;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          FormulasTest::seed,
          Bill.class,
          Deputy.class,
          Client.class,
          Turnover.class,
          Prospect.class,
          Shadow.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Deputy deputy = new Deputy();
      deputy.person = id;
      deputy.owner = id;
      Stream.of(deputy, bill(id, id, id == 1 ? 10 : 200)).forEach(em::persist);
    }
    Stream.of(new Client(), new Prospect()).forEach(em::persist);
  }

  private static Bill bill(long id, long owner, int amount) {
    Bill bill = new Bill();
    bill.id = id;
    bill.owner = owner;
    bill.amount = amount;
    bill.notes.add("note");
    return bill;
  }

  private static Policy.Builder policy(String rule) {
    return Policy.builder()
        .allow("R", Bill.class, rule, Right.READ, Right.INSERT)
        .allow("All", Bill.class)
        .role("None");
  }

  private static String show(Client client) {
    return client.billed
        + " "
        + client.notes
        + " "
        + client.bills
        + " "
        + (client.last == null ? null : client.last.id);
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, BY_LINK})
  void eachUserGetsTheirOwnValuesWhateverTheCachesHold(String rule) {
    db.start(policy(rule), Database.CACHES);

    for (int round = 0; round < 2; round++) {
      for (Map.Entry<UserAccess, String> each :
          List.of(
              Map.entry(USER, "10 1 2 1"),
              Map.entry(ALL, "210 2 2 2"),
              Map.entry(OTHER, "200 1 2 2"),
              Map.entry(UserAccess.of("None"), "null 0 2 null"))) {
        db.run(
            each.getKey(),
            em -> {
              assertThat(show(em.find(Client.class, 1L))).isEqualTo(each.getValue());
              em.clear();
              assertThat(
                      show(
                          em.createQuery("from Client where name = :name", Client.class)
                              .setParameter("name", "a")
                              .setHint("org.hibernate.cacheable", true)
                              .getSingleResult()))
                  .isEqualTo(each.getValue());
            });
      }
    }
    denied(() -> db.run(null, em -> em.find(Client.class, 1L))).contains("no access");
  }

  @Test
  void aQueryThatNamesOneIsFilteredOrExactByItsMode() {
    db.start(policy(OWN));

    for (String query :
        List.of(
            "billed from Client", "amount from Turnover", "10 from Client where billed < 100")) {
      assertThat(db.rows(USER, "select allowed " + query)).isEqualTo("10");
      denied(() -> db.rows(USER, "select " + query)).contains("the table Bill", "select allowed");
    }
    assertThat(db.rows(USER, "select bills from Client")).isEqualTo("2");
    db.change("update Bill set owner = 1");
    assertThat(db.rows(USER, "select billed from Client")).isEqualTo("210");
  }

  @Test
  void whatABlockHasComputedIsComputedAgainWhenItEnds() {
    db.start(policy(OWN));
    db.run(
        USER,
        em -> {
          Client client =
              RowSieve.callPrivileged(
                  () -> {
                    Client loaded = em.find(Client.class, 1L);
                    assertThat(loaded.billed).isEqualTo(210);
                    assertThat(em.find(Turnover.class, 1L).amount).isEqualTo(210);
                    loaded.name = "b";
                    return loaded;
                  });
          assertThat(show(client)).isEqualTo("10 1 2 1");
          assertThat(em.find(Client.class, 1L)).isSameAs(client);
          assertThat(em.find(Turnover.class, 1L).amount).isEqualTo(10);
        });

    assertThat(db.stored("select name from Client")).isEqualTo("b");
  }

  @Test
  void theTransactionsOwnWritesCount() {
    db.start(policy(BY_LINK));

    db.run(
        USER,
        em -> {
          String query = "select allowed amount from Turnover where id = 1";
          assertThat(Database.query(em, query)).isEqualTo("10");
          em.persist(bill(3, 1, 5));
          assertThat(Database.query(em, query)).isEqualTo("15");
          em.find(Deputy.class, 1L).owner = 2;
          assertThat(Database.query(em, query)).isEqualTo("200");
        });
  }

  @Test
  void aRuleReadsAFormulaWithNoFilter() {
    db.start(policy(OWN).allow("R", Client.class, "billed > 100"));

    assertThat(db.rows(USER, "select allowed billed from Client")).isEqualTo("10");
  }

  @Test
  void whatCannotBeFilteredIsNamedAtStartUpWithItsRemedy() {
    List<String> warnings = Warnings.during(() -> db.start(policy(OWN)));

    assertThat(warnings)
        .filteredOn(warning -> warning.contains("@ReadsUnchecked"))
        .hasSize(2)
        .anyMatch(warning -> warning.contains("on Prospect,"))
        .anyMatch(warning -> warning.contains("on Shadow,"));
    denied(() -> db.rows(USER, "select allowed id from Prospect"))
        .contains("the table Bill", "@ReadsUnchecked");
    db.change("update Bill set owner = 1");
    assertThat(db.rows(USER, "select id from Prospect")).isEmpty();
    denied(() -> db.rows(USER, "select allowed id from Shadow")).contains("@ReadsUnchecked");
  }

  @Test
  void thePolicyCanDeclareItToo() {
    Policy.Builder policy =
        policy(OWN)
            .readsUnchecked(Prospect.class)
            .readsUnchecked(Shadow.class)
            .readsUnchecked(Client.class, "billed")
            .readsUnchecked(Turnover.class);

    assertThat(Warnings.during(() -> db.start(policy)))
        .noneMatch(warning -> warning.contains("@ReadsUnchecked"));
    assertThat(db.rows(USER, "select id from Prospect")).isEmpty();
    assertThat(db.rows(USER, "select billed from Client")).isEqualTo("210");
    assertThat(db.rows(USER, "select amount from Turnover")).isEqualTo("210");
    assertThat(db.startupError(policy(OWN).readsUnchecked(Client.class, "biled")))
        .contains("'biled'", "billed");
  }
}
