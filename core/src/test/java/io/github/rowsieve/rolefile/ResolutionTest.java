package io.github.rowsieve.rolefile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.rowsieve.RuleException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From a restriction's text to a parsed rule. In these tables, ~ is a line break. */
class ResolutionTest {
  @TempDir Path folder;

  private ResolvedRule resolve(String rule, String... templates) {
    return RoleXml.first(RoleXml.read(folder, RoleXml.role(rule, templates).replace('~', '\n')));
  }

  private String refusal(String rule, String... templates) {
    return catchThrowableOfType(RuleException.class, () -> resolve(rule, templates)).getMessage();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      гДё\u00A0a ЁСТЬ\u202FNULL                      | a IS NULL
      a = «x» OR a = “y” OR a = „z“ OR a = ‘w’       | a = "x" OR a = "y" OR a = "z" OR a = "w"
      a = «ООО «Ромашка»»                            | a = "ООО «Ромашка»"
      a = "http://x#If" // "note                     | a = "http://x#If"
      a // note\u2028AND b                           | a AND b
      «ГДЕ #Is(«a», «1»)»                            | a = 1
      «x» = a OR a = «y»                             | "x" = a OR a = "y"
      `#IS(“a”, “““x”””)`                              | a = "x"
      `#Is(«a», «««x»»»)`                              | a = "x"
      `#Is("a", "1", "surplus")`                       | a = 1
      `#Is("a // note", "1") AND b`                    | a = 1 AND b
      `#Is("a~", \"""//x\""") // say "why"`            | a = "//x"
      `#Is("a", // first~ "1")`                        | a = 1
      `#Is("(#Is(""a"", ""1""))", "TRUE")`             | (a = 1) = TRUE
      a = #Quoted("b~c")                             | a = "b c"
      `#Switch("OR", "(")`                             | a OR b
      `#ТекущаяТаблица ГДЕ a = #CurrentTableName`      | Справочник.Товары WHERE a = "Catalog.Товары"
      a = #ИмяТекущегоПраваДоступа                   | a = "Чтение"
      `#If &Off #Then it's ( #Else a = 'b' #EndIf`     | a = "b"
      `#If &On #Then a #ElseIf &Unset #Then b #EndIf`  | a
      `#Если СтрСодержит(&Kinds, "," + "Склады") И "а" = "А" #Тогда a #КонецЕсли` | a
      `#If &Nobody = VALUE(Catalog.Users.EmptyRef) AND &On <> -1 #Then a #EndIf`  | a
      `#If &Off #Then a #EndIf // nothing is left`     | ``
      T FROM T LEFT JOIN A JOIN B ON a ON b, C AS In | T FROM T LEFT JOIN A INNER JOIN B ON a ON b, C AS In
      """)
  void resolvesTo(String rule, String expected) {
    ResolvedRule resolved =
        resolve(
            rule,
            "Is(Field, Value)",
            "#Field = #Value",
            "Quoted",
            "\"#Параметр(1)\"",
            "Switch",
            "##If \"#Parameter(1)\" = \"or\" ##Then a #Parameter(1) #Parameter(2) b) ##EndIf");
    assertThat(resolved.toString().replaceFirst("^WHERE ", "")).isEqualTo(expected);
    assertThat(resolved.isUnrestricted()).isEqualTo(expected.isEmpty());
  }

  @Test
  void theParametersAreThoseLeftInTheRule() {
    assertThat(
            resolve("#If &On #Then a = &Я AND b = \"&Text\" #Else &Other #EndIf // &Note")
                .parameters())
        .containsExactly("Я");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      `#If &On #Then Ошибка: обновите~ "права". #EndIf`    | : Ошибка: обновите "права".
      `#If &On #Then WHERE a AND #If &On #Then Bad kind: x #EndIf #EndIf` | : Bad kind: x
      `#If &On #Then This must never be chosen. #EndIf`    | : This must never be chosen.
      `#If &Unset #Then a #EndIf`                          | the parameter &Unset is not set
      a IN (SELECT b FROM C TOTALS BY b HIERARCHY)       | TOTALS is not allowed
      T FROM T, РегистрСведений.Цены.СрезПоследних КАК Ц | the virtual table 'СрезПоследних'
      T FROM T, Stock.Balance(, a = (1)) AS S            | the virtual table 'Balance'
      a IN (SELECT D.Lines.(b, c) FROM D)                | a collection (tabular section) is not allowed
      a IN (SELECT * FROM D)                             | SELECT * is not allowed
      `#Loop`                                              | the template 'Loop' calls itself
      `#Apply("#Apply")`                                   | too deeply or too often
      `#Twin`                                              | two different templates named 'Twin'
      `#Apply`                                             | the call gives no argument 1
      `#Aply("a")`                                         | Did you mean 'Apply'?
      """)
  void isRefused(String rule, String message) {
    assertThat(
            refusal(
                rule,
                "Loop",
                "#Round",
                "Round",
                "#Loop",
                "Apply",
                "#Parameter(1)(\"#Parameter(1)\")",
                "Twin",
                "a",
                "twin",
                "b"))
        .startsWith("Catalog.Товары, role Clerk, READ")
        .contains(message);
  }

  @Test
  void anErrorInATemplatePointsToItsLineAndToTheCall() {
    assertThat(
            refusal("WHERE a~  AND #Own(\"b\")", "Own(Field)", "// whose~#Field == &Me")
                .replace(folder.resolve("Roles/Clerk/Ext/Rights.xml").toString(), "FILE"))
        .isEqualTo(
            """
            Catalog.Товары, role Clerk, READ: unexpected '='
              at line 2, column 9 of template Own (FILE, line 17):
                #Field == &Me
                        ^
              called at line 2, column 7 (FILE, line 11):
                  AND #Own("b")
                      ^
              Equality is a single =.""");
  }

  @Test
  void rulesPastTheLimitsAreRefused() {
    for (String opening :
        List.of("(", "NOT ", "-", "CASE WHEN ", "F(", "a IN (SELECT ", "#If &On #Then ")) {
      assertThat(refusal(opening.repeat(20_000)))
          .contains("nested too deeply")
          .hasSizeLessThan(1000);
    }
    assertThat(refusal("T FROM T" + " JOIN A".repeat(20_000))).contains("nested too deeply");
    assertThat(refusal("(".repeat(50) + "1" + (" + 1".repeat(150) + ")").repeat(50)))
        .contains("too long");
    assertThat(refusal("a" + " OR a".repeat(200_000))).contains("words and signs");
    assertThat(refusal("9".repeat(1_000_000))).contains("digits");
    assertThat(refusal("«".repeat(300_000) + " a")).contains("limit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      `#T%d("#Parameter(1)#Parameter(1)#Parameter(1)")` | expands to more than the limit
      `#T%1$d#T%1$d#T%1$d`             | too deeply or too often
      """,
      quoteCharacter = '`')
  void templatesThatMultiplyAreRefused(String body, String message) {
    String[] templates =
        IntStream.range(0, 30)
            .boxed()
            .flatMap(i -> Stream.of("T" + i, i == 29 ? "" : body.formatted(i + 1)))
            .toArray(String[]::new);
    assertThat(refusal("#T0(\"a\")", templates)).contains(message);
  }
}
