package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.ColumnTransformer;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Generated;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.Synchronize;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * SQL that a mapping brings is read token by token, and its names are compared as the database
 * would.
 */
class SqlFragmentsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Wage")
  static class Wage {
    @Id Long id = 2L;
    long owner = 2;
    int pay = 900;
    String payGrade = "B";

    @Formula("pay * 12")
    int yearly;

    @ManyToMany Set<Perk> perks = new HashSet<>();
  }

  @Entity(name = "Perk")
  static class Perk {
    @Id Long id = 1L;
    int wage = 5;

    @ManyToMany(mappedBy = "perks")
    Set<Wage> wages = new HashSet<>();
  }

  @Entity(name = "Note")
  static class Note {
    @Id Long id = 1L;

    @Formula("/* the owner's pay */ (select max(w.pay) from Wage w where w.payGrade <> 'x')")
    Integer afterComment;

    @Formula("(select max(w.pay) from Perk p, Wage w)")
    Integer afterComma;

    @Formula("(select max(w.pay) from (Perk p cross join Wage w))")
    Integer inBrackets;

    @Formula("(select max(w.pay) from/**/Wage w)")
    Integer withNoSpace;

    @Formula("(select max(d.pay) from (select w.pay from Wage w) d)")
    Integer derived;

    @Formula("(select max(p.wage) from Perk p where 'from Wage' <> '' /* from Wage */)")
    Integer harmless;

    @Formula("(select max(p.wage) from Perk p /*! , Wage w */)")
    Integer executable;
  }

  @Entity(name = "Slip")
  static class Slip {
    @Id Long id = 1L;

    @Generated
    @Formula("(select max(w.pay) from Wage w)")
    Integer generated;
  }

  @Entity(name = "Stub")
  static class Stub {
    @Id Long id = 1L;

    @ColumnTransformer(write = "(select max(w.pay) + ? from Wage w)")
    int copied;
  }

  @Entity(name = "Payroll")
  @Subselect("select id, pay from Wage")
  @Synchronize("Wage")
  @Immutable
  static class Payroll {
    @Id Long id;
    int pay;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          SqlFragmentsTest::seed,
          Wage.class,
          Perk.class,
          Note.class,
          Slip.class,
          Stub.class,
          Payroll.class);

  private static void seed(EntityManager em) {
    Wage wage = new Wage();
    wage.perks.add(new Perk());
    wage.perks.forEach(em::persist);
    Stream.of(wage, new Note()).forEach(em::persist);
  }

  private static Policy.Builder ownWages() {
    return Policy.builder()
        .allow("R", Wage.class, "owner = &Me")
        .allow("All", Wage.class)
        .allow("R", Payroll.class)
        .allow("All", Payroll.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "afterComment from Note",
        "afterComma from Note",
        "inBrackets from Note",
        "withNoSpace from Note",
        "derived from Note",
        "pay from Payroll"
      })
  void whatReadsAProtectedTableGetsNoForbiddenRow(String query) {
    db.start(ownWages());

    assertThat(db.rows(USER, "select allowed " + query)).isIn("null", "");
    denied(() -> db.rows(USER, "select " + query)).contains("the table Wage");
    assertThat(db.rows(UserAccess.of("All"), "select " + query)).isEqualTo("900");
  }

  @Test
  void aTablesNameInAStringACommentOrAColumnIsNoUseOfIt() {
    db.start(ownWages());

    assertThat(db.rows(USER, "select harmless from Note")).isEqualTo("5");
    assertThat(db.rows(USER, "select id from Perk p where p.id is distinct from p.wage"))
        .isEqualTo("1");
  }

  @Test
  void aWriteThatReadsOneIsOnlyForThoseWithNoRuleThere() {
    db.start(ownWages());

    denied(() -> db.run(USER, em -> em.persist(new Slip()))).contains("READ on Wage", "Slip");
    denied(() -> db.stateless(USER, session -> session.insert(new Stub())))
        .contains("READ on Wage", "Stub");
    denied(
            () ->
                db.run(
                    USER,
                    em ->
                        em.createQuery("update Perk set wage = (select max(n.derived) from Note n)")
                            .executeUpdate()))
        .contains("the table Wage");
    db.run(UserAccess.of("All"), em -> em.persist(new Stub()));

    assertThat(db.stored("select copied from Stub")).isEqualTo("900");
  }

  @Test
  void aFieldIsUsedThroughItsOwnColumnAndThroughEitherSideOfItsLinks() {
    db.start(
        Policy.builder()
            .allow("R", Wage.class)
            .allow("R", Payroll.class)
            .restrictField("R", Wage.class, "pay", "owner = &Me")
            .restrictField("R", Wage.class, "perks", "owner = &Me"));

    assertThat(db.rows(USER, "select payGrade from Wage")).isEqualTo("B");
    for (String query :
        List.of(
            "yearly from Wage",
            "w.payGrade from Perk p join p.wages w",
            "id from Perk where wages is not empty")) {
      assertThat(db.rows(USER, "select allowed " + query)).isEmpty();
      denied(() -> db.rows(USER, "select " + query));
    }
  }

  @Test
  void aCteCannotStandInForARulesTable() {
    db.start(
        Policy.builder()
            .allow("R", Wage.class, "owner IN (SELECT P.wage FROM Perk AS P)")
            .allow("R", Payroll.class));

    denied(() -> db.rows(USER, "with PERK as (select 2 as wage) select allowed pay from Wage"))
        .contains("CTE PERK");
  }

  @Test
  void whatCannotBeReadIsRefused() {
    db.start(ownWages());
    String query = "select executable from Note";

    if (Database.isMariaDbOrMySql()) {
      denied(() -> db.rows(USER, query)).contains("a comment that the database runs");
    }
    assertThat(db.rows(Database.isMariaDbOrMySql() ? UserAccess.of("All") : USER, query))
        .isEqualTo("5");
  }
}
