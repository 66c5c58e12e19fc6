package io.github.rowsieve.hibernate.onec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Journal;
import io.github.rowsieve.hibernate.support.Journal.Bank;
import io.github.rowsieve.hibernate.support.Journal.Company;
import io.github.rowsieve.hibernate.support.Journal.Entry;
import io.github.rowsieve.hibernate.support.Journal.Grade;
import io.github.rowsieve.hibernate.support.Journal.Person;
import io.github.rowsieve.hibernate.support.Journal.Store;
import io.github.rowsieve.hibernate.support.Journal.Team;
import io.github.rowsieve.hibernate.support.Versions;
import io.github.rowsieve.hibernate.support.Warnings;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The constructs that real 1C roles lean on: composites, tabular sections, joins and dates. */
class OneCLanguageTest {
  @RegisterExtension static final Database db = Journal.database();

  private static final Store NORTH = new Store(1, "North", Grade.MAIN);
  private static final Person PAT = Journal.named(new Person(), 2, "Pat");
  private static final UserAccess USER =
      UserAccess.of("R")
          .with("North", NORTH)
          .with("Pat", PAT)
          .with("Both", List.of(NORTH, PAT))
          .with("Team", new Team(1, List.of(), Set.of(), Set.of()))
          .with("Types", List.of(Company.class))
          .with("Nothing", null)
          .with("On", true)
          .with("One", 1)
          .with("Numbers", List.of(1, 2))
          .with("Day", LocalDate.of(2026, 1, 5));

  /** Each rule is checked as a filter, and as the test that ALL and object reads make of it. */
  private static void assertVisible(String rule, String expected) {
    db.start(Policy.builder().allow("R", Entry.class, rule));
    assertThat(db.rows(USER, "select allowed e.id from Entry e order by 1"))
        .as(rule)
        .isEqualTo(expected);
    List<Long> readable =
        db.call(
            USER,
            em ->
                Stream.of(1L, 2L, 3L, 4L, 5L, 6L)
                    .filter(id -> RowSieve.can(em, Right.READ, Entry.class, id))
                    .toList());
    assertThat(Database.text(readable)).as(rule).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          subject = &North | 2
          store IN (SELECT &North) | 1 3
          store IN (SELECT S.Ref FROM Store S WHERE S.id = 2 UNION ALL SELECT &North) | 1 2 3 5
          store IN (SELECT &North UNION ALL SELECT S.Ref FROM Store S WHERE S.id = 9) | 1 3
          (store, id) IN (SELECT &North, P.id FROM Pass P) | 1 3
          store.name IN (SELECT "South") | 2 5
          subject IN (SELECT &Pat) | 3
          subject IN (SELECT VALUE(Справочник.Склады.Основной) UNION SELECT VALUE(Store.Southern)) | 2 4
          store.grade IN (SELECT VALUE(Enum.Grade.SMALL)) | 2 5
          store.grade IN (SELECT S.grade FROM Store S WHERE S.id = 9 UNION ALL SELECT VALUE(Enum.Grade.MAIN)) | 1 3
          id IN (SELECT CAST(&One AS NUMBER(10, 0))) | 1
          id IN (SELECT &One + 1) | 2
          booked IN (SELECT &Day) | 3
          id < 3 AND TRUE IN (SELECT &On) | 1 2
          id = (SELECT CAST(&One AS NUMBER)) | 1
          id NOT IN (SELECT NULL) OR id IN (SELECT TOP 1 &One FROM Pass P) | 1
          E FROM E JOIN (SELECT CAST(&North AS Store) AS S) D ON D.S = E.store WHERE D.S.name = "North" | 1 3
          E FROM E JOIN (SELECT "South" AS N, CAST(&One AS NUMBER) AS K) D ON D.N = E.store.name WHERE E.id > D.K + 1 | 5
          E FROM E JOIN (SELECT CASE WHEN P.id > &One THEN "North" ELSE "South" END AS N, P.id AS K FROM Pass P) D ON D.N = E.store.name AND D.K = E.id | 3
          store.name IN (SELECT S.name FROM Store S, Pass P WHERE P.id <= S.id GROUP BY S.name HAVING COUNT(*) > 1) | 2 5
          NOT TRUE IN (SELECT TOP 1 TRUE FROM Team T WHERE Entry.store.name IN (SELECT S.name FROM Store S, Pass P WHERE P.id <= S.id GROUP BY S.name HAVING COUNT(*) > 1)) | 1 3 4 6
          ISNULL(store.name, "") IN (SELECT S.name FROM Store S, Pass P WHERE P.id <= S.id GROUP BY S.name HAVING COUNT(*) > 1) | 2 5
          NOT (id = 5 OR NOT store.name IN (SELECT S.name FROM Store S, Pass P WHERE P.id <= S.id GROUP BY S.name HAVING COUNT(*) > 1)) | 2
          store.name NOT IN (SELECT S.name FROM Store S GROUP BY S.name HAVING MAX(S.id) > 1) | 1 3
          subject = &Pat                                                       | 3
          subject <> &North                                                    | 1 3 4 6
          subject = &Team OR subject = &Nothing                                | ``
          subject IN (&Both)                                                   | 2 3
          subject = party                                                      | 1
          subject = store OR store = subject                                   | ``
          subject = UNDEFINED                                                  | 5
          subject <> НЕОПРЕДЕЛЕНО                                              | 1 2 3 4 6
          subject = VALUE(Справочник.Склады.Основной)                          | 2
          subject = VALUE(Catalog.Store.Southern)                              | 4
          subject = VALUE(Enum.Grade.MAIN) OR id = 5                           | 5
          subject REFS Catalog.Store                                           | 2 4
          subject ССЫЛКА Company                                               | 1 6
          NOT subject REFS Party                                               | 2 4 5
          VALUETYPE(subject) = TYPE(Catalog.Store)                             | 2 4
          ТИПЗНАЧЕНИЯ(subject) <> ТИП(Person)                                  | 1 2 4 5 6
          VALUETYPE(subject) IN (TYPE(Bank), TYPE(Person))                     | 3 6
          VALUETYPE(subject) = TYPE(UNDEFINED)                                 | 5
          VALUETYPE(subject) = VALUETYPE(&Pat)                                 | 3
          VALUETYPE(subject) = VALUETYPE(party)                                | 1 5
          VALUETYPE(subject) IN (&Types)                                       | 1 6
          VALUETYPE(&Pat) = TYPE(Person) AND VALUETYPE(id) = TYPE(NUMBER) AND id = 1 | 1
          CAST(subject AS Catalog.Store).name = "South"                        | 4
          ВЫРАЗИТЬ(subject КАК Company).taxCode = "78"                         | 6
          CAST(subject AS Store) IS NULL                                       | 1 3 5 6
          CAST(subject AS Store) = &One                                        | 2
          subject.name LIKE "%t%"                                              | 2 3 4
          subject.age = 30 OR subject.grade = VALUE(Перечисление.Разряды.Главный) | 2 3
          ISNULL(subject.taxCode, "none") = "none"                             | 2 3 4 5
          subject IN (SELECT P.subject FROM Pass AS P)                         | 2 3
          subject NOT IN (SELECT P.subject FROM Pass P WHERE P.id < 3)         | 1 4 6
          store IN (SELECT P.subject FROM Pass AS P)                           | 1 3
          subject IN (SELECT S.Ref FROM Store S WHERE S.id = 2 UNION ALL SELECT C.Ref FROM Company C) | 1 4 6
          TRUE IN (SELECT TOP 1 TRUE FROM Pass P WHERE P.subject = Entry.party) | 2
          E FROM E JOIN Store S ON S.Ref = E.subject WHERE S.name = "North"    | 2
          E FROM E JOIN (SELECT P.subject AS S FROM Pass P GROUP BY P.subject) D ON D.S = E.subject WHERE D.S.name = "Pat" | 3
          CASE WHEN store = UNDEFINED THEN party ELSE store END = subject      | ``
          CASE WHEN id > 1 THEN party ELSE store END IN (&Both)                | 1 2
          ISNULL(subject, store) REFS Store                                    | 2 4 5
          subject IN (SELECT MAX(P.subject) FROM Pass P WHERE P.id = 1)        | 2
          subject IN (SELECT MIN(P.subject) FROM Pass P)                       | 5
          id = (SELECT COUNT(DISTINCT O.subject) FROM Entry O)                 | 5
          party REFS Company                                                   | 1 3 6
          NOT party REFS Company                                               | 2 4 5
          party <> VALUE(Enum.Grade.MAIN) AND party <> VALUE(Enum.Grade.EmptyRef) | 1 2 3 6
          VALUETYPE(party) = TYPE(Bank)                                        | 3
          CAST(party AS Person).age = 30                                       | 2
          party.taxCode = "77"                                                 | 1 6
          store REFS Store                                                     | 1 2 3 4 5 6
          TRUE IN (SELECT TRUE FROM Party P WHERE P.Ref = Entry.subject AND P.Ref REFS Bank) | 6
          """)
  void composites(String rule, String expected) {
    assertVisible(rule, expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          party IN (SELECT M.party FROM Catalog.Team.Состав AS M WHERE M.Ref = &Team) | 1 2 6
          TRUE IN (SELECT TOP 1 TRUE FROM Team.members M WHERE M.party = Entry.subject AND M.Ссылка.labels = "b") | 6
          E FROM E JOIN Catalog.Team.members AS M ON M.party = E.party AND M.seat = 2 | 2
          E FROM E LEFT JOIN Catalog.Team.members M ON M.party = E.party WHERE M.Ref IS NULL | 4 5
          store IN (SELECT S.Value FROM Catalog.Team.stores S)                 | 1 3
          id IN (SELECT L.Ref.id FROM Catalog.Team.labels L WHERE L.Value = "b") | 2
          TRUE IN (SELECT TRUE FROM Team T JOIN Team.members M ON M.Ref = T.Ref AND M.party.name = "Pat" WHERE T.id = Entry.id) | 1
          E FROM E LEFT JOIN Store S INNER JOIN Pass P ON P.subject = S.Ref ON S.Ref = E.store WHERE P.id IS NULL | 2 4 5 6
          E FROM E INNER JOIN Store S INNER JOIN Pass P ON P.subject = S.Ref ON S.Ref = E.store | 1 3
          E FROM E FULL JOIN Pass P ON P.id = E.id + 1 WHERE P.id IS NULL      | 3 4 5 6
          E FROM Pass P FULL JOIN E ON P.id = E.id + 1 WHERE P.id = 2 OR E.id = 6 | 1 6
          E FROM Pass P FULL JOIN Store S ON S.Ref = P.subject JOIN E ON E.store = S.Ref WHERE P.id IS NULL | 2 5
          id IN (SELECT ISNULL(P.id, S.id + 3) FROM Pass P FULL OUTER JOIN Store S ON S.Ref = P.subject) | 1 2 3 5
          id = (SELECT COUNT(*) FROM Pass P FULL JOIN Store S ON S.Ref = P.subject) | 4
          id = (SELECT COUNT(*) FROM Pass P FULL JOIN Store S ON S.Ref = P.subject FULL JOIN Team T ON T.id = S.id + 1) | 5
          id IN (SELECT TOP 1 S.id FROM Pass P FULL JOIN Store S ON S.Ref = P.subject ORDER BY S.id DESC) | 2
          TRUE IN (SELECT TRUE FROM Pass P FULL JOIN Store S ON S.Ref = P.subject WHERE P.id IS NULL AND S.Ref = Entry.store) | 2 5
          E FROM E LEFT JOIN (SELECT 2 AS N) D ON D.N = E.id WHERE D.N IS NOT NULL | 2
          E FROM E JOIN Pass P ON (&On) WHERE P.id = E.id                      | 1 2 3
          E ИЗ E ЛЕВОЕ СОЕДИНЕНИЕ Константы КАК К ПО ИСТИНА ГДЕ E.id > К.Предел + 2 | 5 6
          id = Constant.Предел                                                 | 2
          TRUE IN (SELECT TRUE FROM Entry O WHERE O.store = Entry.store HAVING COUNT(*) > 1) | 1 2 3 5
          id IN (SELECT TOP 2 O.id FROM Entry O WHERE O.id >= Entry.id - 2 ORDER BY O.id) | 1 2
          id IN (SELECT TOP 2 O.id FROM Entry O ORDER BY O.id DESC)            | 5 6
          id IN (SELECT TOP 1 O.id FROM Entry O WHERE O.store = Entry.store ORDER BY O.moment DESC) | 3 5
          store IN (SELECT O.store FROM Entry O GROUP BY O.store HAVING MAX(O.party REFS Bank)) | 1 3
          id IN (SELECT COUNT(*) FROM Entry O GROUP BY CASE WHEN O.id > &One THEN 1 ELSE 0 END) | 1 5
          &One IN (&Numbers) AND "a" <> "b" AND SUBSTRING(store.name, 1, 2) = "No" | 1 3
          """)
  void sources(String rule, String expected) {
    if (!Versions.hasFullJoins() && rule.contains("Pass P FULL") && rule.contains("JOIN Store")) {
      assertThat(db.startupError(Policy.builder().allow("R", Entry.class, rule)))
          .contains("this database has no FULL JOIN", "Hibernate 7.4");
    } else {
      assertVisible(rule, expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          WEEKDAY(moment) = 7                                                  | 2 4
          ДЕНЬНЕДЕЛИ(booked) = 1                                               | 3
          WEEK(moment) = 1                                                     | 1 2
          WEEK(booked) = 2                                                     | 3
          DAYOFYEAR(moment) = 151                                              | 4
          HOUR(moment) = 10 AND MINUTE(moment) = 20 AND SECOND(moment) = 30    | 3
          HOUR(booked) = 0 AND DAY(booked) = 15                                | 5
          BEGINOFPERIOD(moment, WEEK) = DATETIME(2025, 12, 29)                 | 1 2
          НАЧАЛОПЕРИОДА(booked, НЕДЕЛЯ) = &Day                                 | 3
          BEGINOFPERIOD(moment, TENDAYS) IN (DATETIME(2026, 5, 21), DATETIME(2026, 12, 11)) | 4 5
          BEGINOFPERIOD(moment, QUARTER) = DATETIME(2026, 4, 1)                | 4
          BEGINOFPERIOD(booked, HALFYEAR) = DATETIME(2026, 7, 1)               | 5
          BEGINOFPERIOD(moment, HOUR) = DATETIME(2026, 1, 5, 10, 0, 0)         | 3
          ENDOFPERIOD(moment, WEEK) = moment                                   | 2
          КОНЕЦПЕРИОДА(booked, МЕСЯЦ) = ДАТАВРЕМЯ(2026, 5, 31, 23, 59, 59)     | 4
          ENDOFPERIOD(moment, TENDAYS) = DATETIME(2026, 5, 31, 23, 59, 59)     | 4
          moment <= ENDOFPERIOD(&Day, DAY)                                     | 1 2 3
          DATEADD(moment, SECOND, 1) = &Day                                    | 2
          DATEADD(booked, HOUR, 12) = moment                                   | 4
          DATEADD(booked, MONTH, 1) = DATETIME(2026, 6, 30)                    | 4
          DATEADD(booked, QUARTER, -&One) = DATETIME(2026, 9, 15)              | 5
          DATEDIFF(moment, &Day, DAY) = 1                                      | 2
          РАЗНОСТЬДАТ(&Day, moment, СЕКУНДА) = -1                              | 2
          DATEDIFF(booked, moment, HOUR) = 23                                  | 2
          DATEDIFF(moment, DATETIME(2026, 6, 1), MONTH) = 1                    | 4
          DATEDIFF(moment, DATETIME(2027, 1, 1), QUARTER) = 1                  | 5
          """)
  void dates(String rule, String expected) {
    assertVisible(rule, expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          subject.nаme = "x" | mixes Latin and Cyrillic
          subject = 1                        | an id alone cannot stand for
          subject > party                    | has no order
          subject.nmae = "x"                 | Did you mean 'name'?
          CAST(subject AS Team) IS NULL      | never one to Team
          store = VALUE(Store.Sothern)       | Did you mean 'Southern'?
          VALUETYPE(subject) = store         | Write TYPE(Name) or VALUETYPE(value)
          DATEDIFF(moment, booked, WEEK) = 1 | counts in seconds
          """)
  void whatMakesNoSenseIsRefused(String rule, String message) {
    assertThat(db.startupError(Policy.builder().allow("R", Entry.class, rule))).contains(message);
  }

  @Test
  void aProxyStandsForACompositeButABareIdDoesNot() {
    db.start(Policy.builder().allow("R", Entry.class, "subject = &Who"));
    Object proxy = db.call(USER, em -> em.getReference(Bank.class, 3L));

    assertThat(db.rows(USER.with("Who", proxy), "select allowed id from Entry")).isEqualTo("6");
    assertThatThrownBy(() -> db.rows(USER.with("Who", 1L), "select allowed id from Entry"))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("&Who must be an entity");
  }

  @Test
  void aWriteIsCheckedAgainstTheCompositeAsWritten() {
    db.start(
        Policy.builder()
            .allow("R", Entry.class)
            .allow("R", Entry.class, "subject REFS Store", Right.UPDATE));

    db.run(USER, em -> em.find(Entry.class, 2L).subject = em.find(Store.class, 2L));
    Database.denied(
        () -> db.run(USER, em -> em.find(Entry.class, 4L).subject = em.find(Person.class, 2L)));

    assertThat(
            db.stored(
                "select id from Entry e where type(e.subject) = Store and id(e.subject) = 2 order by 1"))
        .isEqualTo("2 4");
  }

  @Test
  void anUpdateRuleThatLooksForItsRowsOldValuesIsWarnedOf() {
    String unchanged =
        "T FROM Entry T LEFT JOIN Entry Old ON T.Ref = Old.Ref WHERE T.booked = Old.booked";

    assertThat(
            Warnings.during(
                () -> db.start(Policy.builder().allow("R", Entry.class, unchanged, Right.UPDATE))))
        .anyMatch(text -> text.contains("UPDATE rules on Entry join the row to itself"));
    assertThat(Warnings.during(() -> db.start(Policy.builder().allow("R", Entry.class, unchanged))))
        .isEmpty();
  }

  @Test
  void aRuleWhoseSqlWouldExplodeIsRefusedQuickly() {
    String rule = "ENDOFPERIOD(".repeat(20) + "moment" + ", TENDAYS)".repeat(20) + " > &Day";

    assertThat(db.startupError(Policy.builder().allow("R", Entry.class, rule)))
        .contains("too large");
  }
}
