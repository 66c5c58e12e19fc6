package io.github.rowsieve.hibernate.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Converters.Backwards;
import io.github.rowsieve.hibernate.support.Converters.Cents;
import io.github.rowsieve.hibernate.support.Converters.Code;
import io.github.rowsieve.hibernate.support.Converters.CodeAsText;
import io.github.rowsieve.hibernate.support.Converters.EpochDay;
import io.github.rowsieve.hibernate.support.Converters.Level;
import io.github.rowsieve.hibernate.support.Converters.Negated;
import io.github.rowsieve.hibernate.support.Converters.Prefixed;
import io.github.rowsieve.hibernate.support.Converters.SqlDate;
import io.github.rowsieve.hibernate.support.Converters.Widened;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.RuleTable;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.NumericBooleanConverter;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules speak of the attributes' values, whatever the columns hold. */
class ConvertedValuesTest {
  @RegisterExtension static final Database db = new Database(ConvertedValuesTest::seed, Pass.class);

  @Entity(name = "Pass")
  static class Pass {
    @Id long id;
    Level ordinal;

    @Enumerated(EnumType.STRING)
    Level named;

    @Enumerated(EnumType.STRING)
    @JdbcTypeCode(SqlTypes.VARCHAR)
    Level spelt;

    @Convert(converter = Backwards.class)
    Level backwards;

    Boolean plain;

    @Convert(converter = YesNoConverter.class)
    Boolean yesNo;

    @Convert(converter = NumericBooleanConverter.class)
    Boolean oneZero;

    @Convert(converter = Cents.class)
    BigDecimal price;

    @Convert(converter = Negated.class)
    Integer debt;

    @Convert(converter = Widened.class)
    Integer widened;

    @JdbcTypeCode(SqlTypes.VARCHAR)
    Integer digits;

    @Column(precision = 12, scale = 6)
    BigDecimal fine;

    float narrow;

    @Convert(converter = Prefixed.class)
    String label;

    @Convert(converter = CodeAsText.class)
    Code code;

    @Convert(converter = EpochDay.class)
    LocalDate counted;

    @Convert(converter = SqlDate.class)
    LocalDate booked;

    UUID mark;

    @JdbcTypeCode(SqlTypes.CHAR)
    UUID markAsText;

    @JdbcTypeCode(SqlTypes.BINARY)
    UUID markAsBytes;
  }

  /** Row 4 has only nulls. */
  private static void seed(EntityManager em) {
    for (int n = 1; n <= 4; n++) {
      Pass pass = new Pass();
      pass.id = n;
      if (n < 4) {
        pass.ordinal =
            pass.named = pass.spelt = pass.backwards = List.of(Level.values()).get(n - 1);
        pass.plain = pass.yesNo = pass.oneZero = n == 1;
        pass.price = BigDecimal.valueOf(n * 150L, 2);
        pass.debt = pass.widened = pass.digits = n * 5;
        pass.fine = BigDecimal.valueOf(n, 6);
        pass.narrow = n / 10f;
        pass.label = "l" + n;
        pass.code = new Code("c" + n);
        pass.counted = pass.booked = LocalDate.of(2026, n, 1);
        pass.mark = pass.markAsText = pass.markAsBytes = mark(n);
      }
      em.persist(pass);
    }
  }

  private static UUID mark(int n) {
    return new UUID(0xabcdef0012344321L, 0x8000000000000000L + n);
  }

  private static Stream<DynamicTest> rules(String lines, String... names) {
    return RuleTable.of(
        db,
        Pass.class,
        user ->
            user.with("Level", Level.INTERNAL)
                .with("Levels", List.of(Level.INTERNAL))
                .with("Yes", true)
                .with("Price", 3)
                .with("Fine", new BigDecimal("0.000002"))
                .with("Code", new Code("c2"))
                .with("Mark", mark(2))
                .with("Day", LocalDate.of(2026, 2, 1)),
        Stream.of(names).map(name -> lines.replace("$", name)).collect(Collectors.joining()));
  }

  @TestFactory
  Stream<DynamicTest> enumsCompareAndSortAsDeclared() {
    return rules(
        """
        $ = ordinal AND named = $ AND NOT $ <> backwards                          | 1 2 3
        $ < &Level                                                                | 1
        $ BETWEEN VALUE(Enum.Level.INTERNAL) AND VALUE(Enum.Level.SECRET)         | 2 3
        $ > (SELECT P.spelt FROM Pass AS P WHERE P.id = 2)                        | 3
        $ IN (SELECT P.backwards FROM Pass AS P WHERE P.id = 1)                   | 1
        ordinal = (SELECT MIN(P.$) FROM Pass AS P)                                | 1
        ordinal IN (SELECT DISTINCT TOP 2 P.$ FROM Pass AS P ORDER BY P.$ DESC)   | 2 3
        named IN (SELECT P.$ FROM Pass AS P WHERE P.id = 1 UNION SELECT P.backwards FROM Pass AS P WHERE P.id = 3) | 1 3
        CASE WHEN id = 2 THEN $ ELSE backwards END IN (&Levels)                   | 2
        ISNULL($, VALUE(Enum.Level.OPEN)) = VALUE(Enum.Level.OPEN)                | 1 4
        $ = CASE WHEN id < 3 THEN VALUE(Enum.Level.OPEN) ELSE VALUE(Enum.Level.SECRET) END | 1 3
        $ IN (SELECT &Level UNION SELECT VALUE(Enum.Level.OPEN))                  | 1 2
        P FROM Pass AS P JOIN (SELECT VALUE(Enum.Level.SECRET) AS level) AS D ON P.$ = D.level | 3
        P FROM Pass AS P JOIN Pass AS Q ON P.$ = Q.backwards AND Q.id = 1         | 1
        """,
        "ordinal",
        "named",
        "spelt",
        "backwards");
  }

  @TestFactory
  Stream<DynamicTest> booleansMeanTheSame() {
    return rules(
        """
        $                                                          | 1
        NOT $                                                      | 2 3
        $ = FALSE AND $ IN (FALSE) AND $ < TRUE                    | 2 3
        $ = plain AND $ = yesNo AND oneZero = $                    | 1 2 3
        ISNULL($, TRUE)                                            | 1 4
        ISNULL($, &Yes) = ISNULL(oneZero, TRUE)                    | 1 2 3 4
        $ = (id = 2)                                               | 3
        $ IN (SELECT TRUE)                                         | 1
        CASE WHEN id = 2 THEN TRUE ELSE $ END                      | 1 2
        TRUE IN (SELECT P.$ FROM Pass AS P WHERE P.id = Pass.id)   | 1
        plain = (SELECT MAX(P.$) FROM Pass AS P)                   | 1
        """,
        "plain",
        "yesNo",
        "oneZero");
  }

  @TestFactory
  Stream<DynamicTest> uuidsCompareInAnyColumn() {
    assumeFalse(Database.is("mysql"), "MySQL has no UUID type to convert text and bytes through");
    return rules(
        """
        $ = mark AND $ = markAsText AND markAsBytes = $             | 1 2 3
        $ IN (SELECT P.markAsText FROM Pass AS P WHERE P.id = 2)    | 2
        $ IN (SELECT &Mark)                                         | 2
        ISNULL($, markAsBytes) = &Mark                              | 2
        Pass FROM Pass JOIN (SELECT ISNULL(P.$, P.markAsText) AS m FROM Pass AS P WHERE P.id = 2) AS D ON D.m = Pass.mark | 2
        """,
        "mark",
        "markAsText",
        "markAsBytes");
  }

  @TestFactory
  Stream<DynamicTest> constantsPassThroughTheConverterWhole() {
    return rules(
        """
        price = 3 AND 3 = price                                          | 2
        price BETWEEN -1 AND 1.5                                         | 1
        price IN (1.5, 4.5)                                              | 1 3
        price > &Price - 1                                               | 2 3
        ISNULL(price, 3) = &Price                                        | 2 4
        CASE price WHEN 3 THEN 4.5 ELSE price END = 4.5                  | 2 3
        price = CASE WHEN id = 1 THEN 1.5 ELSE &Price END                | 1 2
        price IN (SELECT 1.5 UNION SELECT &Price)                        | 1 2
        4.5 IN (SELECT P.price FROM Pass AS P WHERE P.id = Pass.id)      | 3
        price = (SELECT MAX(P.price) FROM Pass AS P)                     | 3
        P FROM Pass AS P, (SELECT 3 AS p) AS D WHERE P.price = D.p AND D.p = 3 | 2
        debt = 10                                                        | 2
        widened * 1.5 = 15 AND widened > 9.5 AND widened = id * 5        | 2
        digits > 9 AND digits = id * 5                                   | 2 3
        narrow = 0.1 OR narrow IN (SELECT 0.2)                           | 1 2
        fine IN (SELECT &Fine)                                           | 2
        fine IN (SELECT ISNULL(P.fine, &Fine) FROM Pass AS P WHERE P.id = 4) | 2
        fine IN (SELECT CASE WHEN P.fine = &Fine THEN &Fine ELSE 0 END FROM Pass AS P) | 2
        id * &Fine = fine * 2                                            | 1 2 3
        fine = (SELECT MAX(&Fine + 0) FROM Pass AS P)                    | 2
        label = CASE WHEN id < 3 THEN "l1" ELSE "l3" END                 | 1 3
        label IN (SELECT "l2")                                           | 2
        code IN (SELECT &Code) AND ISNULL(code, &Code) = code            | 2
        counted > DATETIME(2026, 1, 1) AND counted <= DATEADD(&Day, DAY, 1) | 2
        MONTH(booked) = 2 AND DATEADD(booked, DAY, 1) > &Day             | 2
        """,
        "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          price * 2 > 5                                  | its converter changes what is stored
          (SELECT SUM(P.price) FROM Pass AS P) > 5       | its converter changes what is stored
          YEAR(counted) = 2026                           | its converter changes what is stored
          label LIKE "l%"                                | its converter changes what is stored
          price = fine                                   | not stored like
          ISNULL(price, fine) = 1                        | not stored like
          counted IN (SELECT P.booked FROM Pass AS P)    | not stored like
          debt > 5                                       | does not keep its order
          debt = 1.5                                     | must fit Integer
          price = 1.505                                  | cannot store exactly
          """)
  void whatSqlCannotTellIsRefusedAtStartUp(String rule, String message) {
    assertThat(db.startupError(Policy.builder().allow("R", Pass.class, rule))).contains(message);
  }

  @Test
  void aParameterThatTheConverterWouldRoundIsRefused() {
    db.start(Policy.builder().allow("R", Pass.class, "price = &Price"));
    UserAccess user = UserAccess.of("R").with("Price", new BigDecimal("1.505"));

    assertThatThrownBy(() -> db.rows(user, "select allowed id from Pass"))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("&Price");
  }
}
