package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Kind;
import io.github.rowsieve.hibernate.support.Shop.Manager;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What each construct of the rule language lets through. */
class RuleLanguageTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final UserAccess USER =
      UserAccess.of("R")
          .with("Me", 1L)
          .with("Я", 1L)
          .with("Limit", 150)
          .with("On", true)
          .with("Off", false)
          .with("Nothing", null)
          .with("Ids", List.of(1L, 2L, 4L))
          .with("None", List.of())
          .with("Name", "Birch")
          .with("Since", LocalDate.of(2026, 3, 1))
          .with("Kinds", new Kind[] {Kind.BUYER});

  private static Policy.Builder names() {
    return Policy.builder()
        .oneCName(Partner.class, "Справочник.Контрагенты")
        .oneCName(Partner.class, "manager", "Менеджер")
        .oneCName(Invoice.class, "Document.Накладная")
        .oneCName(Invoice.class, "partner", "Контрагент");
  }

  private static String visible(
      Policy.Builder policy, Class<?> entity, String rule, UserAccess user) {
    db.start(policy.allow("R", entity, rule));
    return db.rows(user, "select allowed e.id from " + entity.getSimpleName() + " e order by 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      manager = &Me                                                                | 1 3
      WHERE creditLimit > 150 OR vip                                               | 1 2 3
      P WHERE P.creditLimit > &Limit                                               | 2 3
      wHeRe CREDITLIMIT > &limit                                                   | 2 3
      Partner.vip                                                                  | 1
      Catalog.Partner WHERE Catalog.Partner.creditLimit = 200                      | 2
      X WHERE Справочник.Контрагенты.Менеджер = &Я AND X.vip                       | 1
      Контрагенты ГДЕ НЕ Контрагенты.vip И Контрагенты.Менеджер = &Я               | 3
      `#CurrentTable WHERE #CurrentTable.vip`                                        | 1
      T FROM #CurrentTable AS T WHERE T.vip // a comment with #Nothing             | 1
      P FROM Catalog.Partner AS P INNER JOIN Link AS L ON L.partner = P.Ref AND L.manager = &Me | 2
      К ИЗ Справочник.Контрагенты КАК К ВНУТРЕННЕЕ СОЕДИНЕНИЕ Link КАК С ПО С.partner = К.Ссылка | 2
      T FROM T, Link L WHERE L.partner = T                                         | 2
      T FROM T LEFT JOIN Link AS L ON L.partner = T.Ref WHERE L.Ref IS NULL        | 1 3 4
      T FROM Link AS L RIGHT OUTER JOIN T ON L.partner = T.Ref WHERE L.id = 1 OR T.vip | 1 2
      T FROM Link AS L LEFT JOIN T ON L.partner = T.Ref                            | 2
      T FROM T JOIN Manager M ON TRUE                                              | 1 2 3 4
      T FROM T JOIN Invoice I ON I.partner = T.Ref AND I.partner.manager.name = "Bob" | 2
      NOT creditLimit > 150                                                        | 1
      NOT (creditLimit = NULL)                                                     | ``
      manager.name = "Ann"                                                         | 1 3
      manager.name = 'Bob' OR name = «Daisy»                                       | 2 4
      NOT manager.name = "Ann"                                                     | 2
      manager.name IS NULL                                                         | 4
      manager.id = 2                                                               | 2
      address.city = "South"                                                       | 2 3
      tags = "red"                                                                 | 1 2
      tags <> "red"                                                                | 1
      tags = "blue" OR creditLimit = 300                                           | 1 3
      invoices.lines.quantity > 4                                                  | 1 2
      invoices.lines.quantity > 4 AND invoices.lines.quantity < 2                  | ``
      creditLimit BETWEEN 150 AND 300                                              | 2 3
      creditLimit NOT BETWEEN 150 AND 300                                          | 1
      name LIKE "%r"                                                               | 1 3
      name NOT LIKE "B!%" ESCAPE "!"                                               | 1 2 3 4
      name + "!" = &Name + "!"                                                     | 2
      creditLimit / 200 = 1.5                                                      | 3
      -creditLimit * 2 + 50 = -350                                                 | 2
      id IN (1, 4)                                                                 | 1 4
      Ref IN (&Ids)                                                                | 1 2 4
      Ref IN (&Me)                                                                 | 1
      id IN (&None)                                                                | ``
      NOT id IN (&None)                                                            | 1 2 3 4
      id NOT IN (&Ids)                                                             | 3
      kind IN (&Kinds)                                                             | 1
      kind = VALUE(Enum.Kind.SUPPLIER)                                             | 2 3
      manager = VALUE(Catalog.Manager.EmptyRef)                                    | 4
      manager <> UNDEFINED                                                         | 1 2 3
      manager IN (&Me, ЗНАЧЕНИЕ(Справочник.Manager.ПустаяСсылка))                  | 1 3 4
      manager = &Nothing                                                           | ``
      &Nothing IS NULL AND vip                                                     | 1
      &Me = VALUE(Catalog.Manager.EmptyRef) OR vip                                 | 1
      &On AND NOT &Off AND &Me = &Я AND &Name = "Birch" AND id = 1                 | 1
      ISNULL(creditLimit, 0) < 150                                                 | 1 4
      CASE WHEN vip THEN TRUE WHEN creditLimit > 250 THEN &On ELSE FALSE END       | 1 3
      ВЫБОР kind КОГДА ЗНАЧЕНИЕ(Перечисление.Kind.Buyer) ТОГДА "a" ИНАЧЕ "b" КОНЕЦ = "b" | 2 3 4
      CAST(name AS STRING(2)) = "Ce"                                               | 3
      CAST(creditLimit / 70 AS NUMBER(5, 1)) = 2.9                                 | 2
      Ref IN (SELECT I.partner FROM Invoice AS I WHERE I.total > 60)               | 2 3
      (Ref, manager) IN (SELECT L.partner, L.partner.manager FROM Link AS L)       | 2
      TRUE IN (SELECT TOP 1 TRUE FROM Invoice AS I WHERE I.partner = Partner.Ref AND I.issued >= &Since) | 3
      NOT TRUE IN (SELECT TRUE FROM Invoice WHERE Invoice.partner = Partner.Ref)   | 4
            TRUE IN (SELECT TRUE FROM Link AS L WHERE L.partner = Partner AND partner.name = "Birch") | 2
            9 IN (SELECT TOP 1 L.quantity FROM Line AS L WHERE L.invoice.partner = Partner.Ref ORDER BY L.id DESC) | 1
      Ref IN (SELECT TOP 1 I.partner FROM Invoice AS I ORDER BY I.total DESC)      | 3
      Ref IN (SELECT L.partner FROM Link L UNION ALL SELECT DISTINCT F.partner FROM Profile F WHERE F.id = 1) | 1 2
      Ref IN (SELECT L.invoice.partner FROM Line L GROUP BY L.invoice.partner HAVING COUNT(*) > 1 AND SUM(L.quantity) = 10) | 1
      creditLimit > (SELECT AVG(O.creditLimit) FROM Partner AS O)                  | 3
      vip = (SELECT MAX(O.vip) FROM Partner AS O)                                  | 1
      manager IN (SELECT MIN(O.manager) FROM Partner AS O)                         | 4
      manager IN (SELECT MAX(O.manager) FROM Partner AS O)                         | 2
      manager IN (SELECT O.manager FROM Partner AS O WHERE O.id > 2)               | 1 3
      P FROM P JOIN (SELECT I.partner, SUM(I.total) AS total FROM Invoice I GROUP BY I.partner) AS S ON S.partner = P.Ref WHERE S.total > 60 AND S.partner.vip = FALSE | 2 3
      """)
  void onPartners(String rule, String expected) {
    assertThat(visible(names(), Partner.class, rule, USER)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      partner.manager = &Me                                                        | 10 30
      Накладная ГДЕ Накладная.Контрагент.Менеджер.name = "Bob"                     | 20
      partner.tags = "blue"                                                        | 10
      issued < DATETIME(2026, 2, 20)                                               | 10
      issued < DATETIME(2026, 2, 20, 12, 0, 0)                                     | 10 20
      MONTH(issued) = 3 AND YEAR(issued) = 2026                                    | 30
      КВАРТАЛ(issued) = 2                                                          | 40
      BEGINOFPERIOD(issued, MONTH) = &Since                                        | 30
      DATEADD(issued, DAY, 10) > &Since                                            | 20 30 40
      total > Constant.Link.id * 80                                                | 30
      partner = Константа.Link.partner                                             | 20
      """)
  void onInvoices(String rule, String expected) {
    assertThat(visible(names(), Invoice.class, rule, USER)).isEqualTo(expected);
  }

  @Test
  void aRowMissedByAnOuterJoinIsNullAndNotEmpty() {
    db.change("update Invoice set partner.id = 4 where id = 30");
    String joined = "I FROM I LEFT JOIN Partner AS P ON P.Ref = I.partner WHERE ";

    assertThat(visible(names(), Invoice.class, joined + "P.manager IS NULL", USER))
        .isEqualTo("30 40");
    assertThat(visible(names(), Invoice.class, joined + "P.manager = UNDEFINED", USER))
        .isEqualTo("30");
    assertThat(visible(names(), Invoice.class, joined + "NOT P.manager = UNDEFINED", USER))
        .isEqualTo("10 20");
    assertThat(visible(names(), Invoice.class, "partner.manager = VALUE(Manager.EmptyRef)", USER))
        .isEqualTo("30");
    assertThat(
            visible(
                names(),
                Invoice.class,
                "I FROM I LEFT JOIN (SELECT P.Ref AS r, P.kind FROM Partner P) AS D ON D.r = I.partner WHERE D.kind = VALUE(Enum.Kind.EmptyRef)",
                USER))
        .isEqualTo("30");
  }

  @Test
  void joinsInARuleNeverDuplicateRows() {
    assertThat(visible(names(), Invoice.class, "I FROM I JOIN Line L ON L.invoice = I.Ref", USER))
        .isEqualTo("10 20");
    assertThat(db.rows(USER, "select allowed count(*), sum(i.total) from Invoice i"))
        .isEqualTo("2:120");
  }

  @Test
  void anEntityAProxyOrAnIdStandsForAReference() {
    db.start(ownPartners());
    Manager proxy = db.call(ADMIN, em -> em.getReference(Manager.class, 2L));

    for (Object bob : List.of(new Manager(2, "Bob"), proxy, 2L, 2, new BigDecimal("2.0"))) {
      assertThat(db.rows(BOB.with("Me", bob), "select allowed p.name from Partner p"))
          .isEqualTo("Birch");
    }
  }

  @Test
  void aCollectionParameterMayHoldAHundredThousandIds() {
    UserAccess many =
        USER.with("Ids", LongStream.range(0, 100_000).map(i -> 100_002 - i).toArray());

    assertThat(visible(names(), Partner.class, "Ref IN (&Ids)", many)).isEqualTo("3 4");
    assertThat(db.rows(USER, "select allowed id from Partner order by 1")).isEqualTo("1 2 4");
  }

  @Test
  void quotesAndSqlStayData() {
    String attack = "x' or '1'='1'; drop table Partner -- \" ? :p1 {alias} #If //";
    db.change(em -> em.find(Partner.class, 4L).name = attack);

    assertThat(
            visible(
                names(), Partner.class, "name = \"" + attack.replace("\"", "\"\"") + "\"", USER))
        .isEqualTo("4");
    assertThat(db.sql()).noneMatch(sql -> sql.contains("drop"));
    assertThat(visible(names(), Partner.class, "name = &Name", USER.with("Name", attack)))
        .isEqualTo("4");
    assertThat(db.rows(USER.with("Name", "' or ''='"), "select allowed p.id from Partner p"))
        .isEmpty();
    assertThat(db.sql()).noneMatch(sql -> sql.contains("'"));
  }

  static Stream<Arguments> templates() {
    return Stream.of(
        Arguments.of("#Own", "1 3"),
        Arguments.of("#own()", "1 3"),
        Arguments.of("#Is(\"name\", \"\"\"Birch\"\"\", \"surplus\")", "2"),
        Arguments.of("#Is(«id», “4”)", "4"),
        Arguments.of("#Named(\"Daisy\")", "4"),
        Arguments.of("#Either(\"(\", \"OR\", \"id = 4\n)\")", "1 3 4"),
        Arguments.of("#Switched", "1"),
        Arguments.of(
            "#If #CurrentTableName = \"catalog.контрагенты\" AND #CurrentAccessRightName = \"Read\" #Then vip #Else FALSE #EndIf",
            "1"),
        Arguments.of(
            "#Если #ИмяТекущейТаблицы + #ИмяТекущегоПраваДоступа = \"Справочник.КонтрагентыЧтение\" #Тогда vip #Иначе ЛОЖЬ #КонецЕсли",
            "1"),
        Arguments.of(
            "#If &Off #Then vip #ElseIf StrContains(&Name, \"irc\") #Then id = 2 #Else id = 3 #EndIf",
            "2"),
        Arguments.of("id = #If &On #Then#If NOT &On #Then 1 #Else 2 #EndIf#Else 3 #EndIf", "2"),
        Arguments.of("#If &Off #Then vip #EndIf", "1 2 3 4"),
        Arguments.of(
            "#If &Off #Then manager = &Unset #If &AlsoUnset #Then AND vip #EndIf #Else vip #EndIf",
            "1"),
        Arguments.of("#If &Off #Then Error: don't use \"this role. #Else vip #EndIf", "1"),
        Arguments.of("#If &Off #Then Ask your administrator #Else vip #EndIf", "1"),
        Arguments.of(
            "#If &Me = \"1\" OR &Nothing <> VALUE(Catalog.Manager.EmptyRef) #Then FALSE #Else vip #EndIf",
            "1"),
        Arguments.of("#If &On #Then ( #EndIf vip #If NOT &On = FALSE #Then ) #EndIf", "1"));
  }

  @ParameterizedTest
  @MethodSource("templates")
  void templatesAndThePreprocessor(String rule, String expected) {
    Policy.Builder policy =
        names()
            .role("Other")
            .template("Own", "FALSE")
            .template("Own", "manager = &Me // the role's own wins", "R")
            .template("Own", "TRUE", "Other")
            .template("Is", "#ТекущаяТаблица.#Параметр(1) = #Parameter(2)")
            .template("Named(Text)", "name = \"#Text\"")
            .template("Either(Open, Word, Rest)", "#Open #Own #Word #Rest")
            .template("Switched", "##If &On ##Then vip ##EndIf");

    assertThat(visible(policy, Partner.class, rule, USER)).isEqualTo(expected);
  }

  @Test
  void aFunctionalOptionIsSharedByAllSessionsAndChangesAtOnce() {
    Policy.Builder policy =
        Policy.builder().functionalOption("Strict", true).functionalOption("Floor", 250);
    assertThat(
            visible(policy, Partner.class, "#If &Strict #Then creditLimit > &Floor #EndIf", USER))
        .isEqualTo("3");

    db.run(
        USER,
        em -> {
          assertThat(em.find(Partner.class, 3L)).isNotNull();
          RowSieve.setFunctionalOption(db.factory(), "Floor", 300);
          Database.denied(() -> em.find(Partner.class, 3L));
          RowSieve.setFunctionalOption(db.factory(), "Strict", false);
          assertThat(Database.query(em, "select count(*) from Partner")).isEqualTo("4");
        });
    assertThatThrownBy(() -> RowSieve.setFunctionalOption(db.factory(), "Strikt", true))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("Did you mean 'strict'?");
    assertThatThrownBy(() -> db.rows(USER.with("Strict", false), "from Partner"))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("&Strict is both");
  }
}
