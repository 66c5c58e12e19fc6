package io.github.rowsieve.hibernate.startup;

import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import java.util.List;
import org.hibernate.query.sqm.sql.StandardSqmTranslatorFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What stops start-up, and how it is reported. */
class StartupTest {
  @RegisterExtension static final Database db = Shop.database();

  @Test
  void allProblemsAreReportedAtOnceWithTheirPlaces() {
    Policy.Builder policy =
        Policy.builder()
            .allow(
                "Manager",
                Partner.class,
                "WHERE vip\n  AND creditLimt > 5 OR manager.nmae = \"x\"",
                Right.READ,
                Right.UPDATE)
            .allow("Clerk", Invoice.class, "total > > 1")
            .template("Own(Field)", "// shared\n#Field.manger = &Me")
            .allow("Clerk", Line.class, "WHERE #Own(\"invoice.partner\")");

    assertThat(db.startupError(policy))
        .isEqualTo(
            """
        RowSieve found 4 problems in the policy.

        Partner, role Manager, READ and UPDATE: there is no field named 'creditLimt'
          at line 2, column 7:
              AND creditLimt > 5 OR manager.nmae = "x"
                  ^
          Did you mean 'creditLimit'?

        Partner, role Manager, READ and UPDATE: Manager has no field named 'nmae'
          at line 2, column 33:
              AND creditLimt > 5 OR manager.nmae = "x"
                                            ^
          Did you mean 'name'?

        Invoice, role Clerk, READ: unexpected '>'
          at line 1, column 9:
            total > > 1
                    ^

        Line, role Clerk, READ: Partner has no field named 'manger'
          at line 2, column 8 of template Own:
            #Field.manger = &Me
                   ^
          called at line 1, column 7:
            WHERE #Own("invoice.partner")
                  ^
          Did you mean 'manager'?""");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      WHERE                                                   | the rule ends too early
      (vip OR id = 1                                          | the rule ends too early
      name = "Alder                                           | this string is never closed
      id != 1                                                 | Write <> for 'not equal'
      id == 1                                                 | Equality is a single =
      id IN &Ids                                              | Write IN (&Ids)
      EXISTS (SELECT TRUE FROM Link)                          | Write EXISTS as TRUE IN
      P FROM P JOIN P.tags T WHERE TRUE                       | A path needs no join
      &Day < CURRENT_DATE                                     | Write NOW()
      name LIKE "[ab]%"                                       | LIKE with a set of characters
      id = :id                                                | A parameter is written &Name
      name = 5                                                | expected a string here, but this is a number
      creditLimit                                             | expected a boolean here, but this is a number
      kind = "BUYER"                                          | Write VALUE(Enum.Kind.NAME)
      kind = VALUE(Enum.Kind.BYER)                            | Did you mean 'BUYER'?
      manager = Ref                                           | expected a reference to Manager here, but this is a reference to Partner
      manager = VALUE(Catalog.Partner.EmptyRef)               | expected a reference to Manager here
      manager = VALUE(Catalog.Manager.Main)                   | Manager has no predefined row named 'Main'
      address = 1                                             | 'address' has several fields
      name.length = 1                                         | 'name' is a string and has no fields
      &A > &B                                                 | nothing here tells the type of &A
      P FROM P JOIN Lnik L ON TRUE                            | Did you mean 'Link'?
      P FROM Link AS P                                        | 'P' stands for the restricted row, so it must be Partner
      P FROM Link AS L                                        | FROM must include the restricted table
      Catalog.Invoice WHERE TRUE                              | this rule restricts Partner, not 'Catalog.Invoice'
      P FROM P JOIN Link L ON id = 1                          | 'id' is ambiguous
      P FROM P JOIN Link P ON TRUE                            | 'P' stands for the restricted row
      COUNT(*) > 1                                            | COUNT may stand only in a subquery
      id IN (SELECT I.id, I.total FROM Invoice I)             | must select 1 column, but selects 2
      id IN (SELECT I.id FROM Invoice I GROUP BY I.total)     | 'I.id' must stand in GROUP BY
      id IN (SELECT I.lines.id FROM Invoice I)                | a collection is not allowed in a subquery's select list
      id IN (SELECT I.id FROM Invoice I TOTALS BY I.id)       | TOTALS is not allowed
      Ref В ИЕРАРХИИ (&Folder)                                | has no reference to its own kind
      id IN (SELECT L.id FROM InformationRegister.Link.SliceLast(, ) L) | the virtual table 'SliceLast' is not allowed
      id IN (SELECT L.id FROM InformationRegister.Link.SliceLast L)     | the virtual table 'SliceLast' is not allowed
      PRESENTATION(manager) = name                            | the function 'PRESENTATION' is not supported
      TRUE IN (SELECT TRUE FROM Catalog.Invoice.Lnes L)       | Did you mean 'lines'?
      READABLE(name)                                          | READABLE takes a reference
      CAST(manager AS Invoice).total = 1                      | expected a reference to Invoice
      ISNUL(vip, FALSE)                                       | Did you mean 'ISNULL'?
      &Day < DATETIME(2026, 2, 30)                            | there is no such date
      WHERE #Onw                                              | Did you mean 'Own'?
      WHERE #Own                                              | this call gives no argument for 'Field'
      WHERE #Own(name)                                        | a template's argument must stand in quotes
      WHERE #Second("a")                                      | the call gives no argument 2
      WHERE #Loop                                             | the template 'Loop' calls itself
      WHERE #If &A #Then vip                                  | this #If has no #EndIf
      WHERE #If &A Then vip #EndIf                            | #If has no #Then
      vip #Else                                               | #Else has no #If before it
      WHERE #If A #Then vip #EndIf                            | an #If condition cannot use this
      WHERE #If &A #Then vip #ElseIf &B #Then vpi #Else TRUE #EndIf | Did you mean 'vip'?
      WHERE #If &A #Then vip #Else id > #EndIf                | the rule ends too early
      """)
  void aWrongRuleStopsStartUp(String rule, String message) {
    Policy.Builder policy =
        Policy.builder()
            .template("Own(Field)", "#Field = &Me")
            .template("Second", "#Parameter(2)")
            .template("Loop", "#Loop")
            .allow("R", Partner.class, rule);

    assertThat(db.startupError(policy))
        .contains("Partner, role R, READ: ", "line 1, column ", message);
  }

  @Test
  void deepNestingIsAnErrorAndNoStackOverflow() {
    for (String rule :
        List.of(
            "(".repeat(5000) + "vip" + ")".repeat(5000),
            "NOT ".repeat(5000) + "vip",
            "#If &A #Then ".repeat(5000),
            "id" + " + 1".repeat(5000) + " = 1")) {
      assertThat(db.startupError(Policy.builder().allow("R", Partner.class, rule)))
          .containsAnyOf("too deeply", "too long");
    }
  }

  @Test
  void wrongDeclarationsAreReported() {
    Policy.Builder policy =
        ownPartners()
            .allow("Manager", String.class)
            .restrictField("Manager", Partner.class, "nmae", "vip")
            .template("A", "x")
            .template("a", "y")
            .template("B", "x", "Manger")
            .template("not a name", "x")
            .template("If", "x")
            .oneCName(Partner.class, "Справочнек.Контрагенты")
            .oneCName(Partner.class, "name", "Code");

    assertThat(db.startupError(policy))
        .contains(
            "8 problems",
            "java.lang.String is not an entity",
            "no persistent attribute named 'nmae'",
            "declared twice",
            "no role named 'Manger'",
            "not a template's name",
            "#If is part of the language",
            "Did you mean 'Справочник'?",
            "would mean both 'code' and 'name'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      rowsieve.unlisted_entitys | deny      | Did you mean 'rowsieve.unlisted_entities'?
      rowsieve.default_mode     | some      | must be 'all' or 'allowed', but is 'some'
      rowsieve.policy           | no.Such   | must be a Policy
      """)
  void aWrongSettingStopsStartUp(String name, String value, String message) {
    assertThatThrownBy(() -> db.start(ownPartners(), name, value)).hasStackTraceContaining(message);
  }

  @Test
  void aReplacedHookStopsStartUp() {
    assertThatThrownBy(
            () ->
                db.start(
                    ownPartners(),
                    "hibernate.query.sqm.translator",
                    StandardSqmTranslatorFactory.class.getName()))
        .hasStackTraceContaining(
            "something else has replaced the setting hibernate.query.sqm.translator");
  }
}
