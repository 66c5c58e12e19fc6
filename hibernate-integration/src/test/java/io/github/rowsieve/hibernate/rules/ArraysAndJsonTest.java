package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.JsonAsText;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules on array and JSON columns. Row 3 has empty ones, and row 4 nulls. */
class ArraysAndJsonTest {
  private static final String ODD = "Я \"q\" \\ , {x} ' /";
  private static final UserAccess USER =
      UserAccess.of("User")
          .with("Me", 7)
          .with("Some", List.of(8L, 9L))
          .with("None", List.of())
          .with("Null", null)
          .with("Odd", ODD)
          .with("Token", new UUID(1, 2))
          .with("Kind", Kind.B)
          .with("Many", LongStream.range(9, 3000).boxed().toList());

  enum Kind {
    A,
    B
  }

  @Entity(name = "ArrayNote")
  static class Note {
    @Id long id;
    Long owner;
    String title;
    Long[] viewers;
    int[] levels;
    List<String> tags;
    Set<UUID> tokens;
    List<Kind> kinds;

    @Enumerated(EnumType.STRING)
    List<Kind> names;

    double[] weights;

    @JdbcTypeCode(SqlTypes.JSON_ARRAY)
    List<Long> inJson;

    @JdbcTypeCode(SqlTypes.JSON)
    String meta;

    @ElementCollection Set<Long> readers;
    @ManyToOne Note hierarchy;
  }

  @RegisterExtension
  static final Database db =
      new Database(ArraysAndJsonTest::seed, Note.class)
          .with("hibernate.type.json_format_mapper", new JsonAsText());

  private static void seed(EntityManager em) {
    for (int id = 1; id <= 4; id++) {
      Note note = new Note();
      note.id = id;
      note.owner = id == 3 ? null : 7L;
      note.title = "red";
      if (id == 1) {
        note.viewers = new Long[] {7L, 8L};
        note.levels = new int[] {7};
        note.tags = List.of("red", ODD);
        note.tokens = Set.of(new UUID(1, 2));
        note.kinds = List.of(Kind.B);
        note.names = List.of(Kind.A, Kind.B);
        note.meta =
            "{\"owner\": 7, \"open\": true, \"a\": {\"b-c\": \"red\", \"n\": 1.5}, \"odd\": \"\\u042f \\\"q\\\" \\\\ , {x} ' /\"}";
      } else if (id == 2) {
        note.viewers = new Long[] {9L, null, 77L};
        note.levels = new int[] {17};
        note.tags = List.of("Red", "red ", "7");
        note.tokens = Set.of(new UUID(2, 1));
        note.kinds = List.of(Kind.A);
        note.names = List.of(Kind.A);
        note.meta =
            "{\"owner\": \"7\", \"open\": false, \"a\": {\"b-c\": \"Red\", \"n\": \"2\"}, \"odd\": null}";
      } else if (id == 3) {
        note.viewers = new Long[0];
        note.tags = List.of();
        note.meta = "{\"owner\": [7], \"a\": 1}";
      }
      em.persist(note);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      &Me IN viewers | 1
      &Me В viewers | 1
      &Me NOT IN viewers | 2 3 4
      &Some IN viewers | 1 2
      &Many IN viewers | 2
      &None IN viewers |
      &None NOT IN viewers | 1 2 3 4
      &Null IN viewers |
      &Null NOT IN viewers |
      77 IN viewers | 2
      owner IN viewers | 1
      owner NOT IN viewers | 2 4
      &Me IN levels | 1
      'red' IN tags | 1
      title IN tags | 1
      &Odd IN tags | 1
      &Token IN tokens | 1
      &Kind IN kinds AND &Kind IN names | 1
      VALUE(Enum.Kind.A) IN names | 1 2
      N FROM ArrayNote N, ArrayNote M WHERE M.id = N.id + 1 AND &Some IN M.viewers | 1
      JSON_VALUE(meta, 'owner') = &Me | 1 2
      JSON_VALUE(meta, 'owner') <> '8' | 1 2
      JSON_VALUE(meta, '$.a.b-c') = 'red' | 1
      title = JSON_VALUE(meta, 'a.b-c') AND JSON_VALUE(meta, 'a.b-c') LIKE 'r%' | 1
      JSON_VALUE(meta, 'a.b-c') IN ('red', 'Red') | 1 2
      JSON_VALUE(meta, 'open') = 'true' | 1
      JSON_VALUE(meta, 'odd') = &Odd | 1
      JSON_VALUE(meta, 'odd') IS NULL | 2 3 4
      JSON_VALUE(meta, 'a') IS NULL | 1 2 4
      JSON_VALUE(meta, 'owner') = &Null |
      JSON_NUMBER(meta, 'a.n') > 1 | 1
      JSON_NUMBER(meta, 'owner') = owner | 1
      hierarchy IS NULL AND id = 1 | 1
      """)
  void aRuleReadsThem(String rule, String expected) {
    db.start(Policy.builder().allow("User", Note.class, rule));
    assertThat(db.rows(USER, "select allowed id from ArrayNote order by id"))
        .isEqualTo(Objects.requireNonNullElse(expected, ""));
  }

  @Test
  void aWriteIsJudgedByThem() {
    db.start(
        Policy.builder()
            .allow(
                "User",
                Note.class,
                "&Me IN viewers AND JSON_VALUE(meta, 'open') = 'true'",
                Shop.EVERYTHING));
    for (Consumer<Note> change :
        List.<Consumer<Note>>of(note -> note.viewers = new Long[] {8L}, note -> note.meta = "{}")) {
      denied(
          () ->
              db.run(
                  USER,
                  em -> {
                    Note note = em.find(Note.class, 1L);
                    change.accept(note);
                    assertThat(RowSieve.can(em, Right.UPDATE, note)).isFalse();
                  }));
    }
    db.run(
        USER,
        em -> {
          Note note = em.find(Note.class, 1L);
          note.viewers = new Long[] {7L};
          assertThat(RowSieve.can(em, Right.UPDATE, note)).isTrue();
        });
    assertThatThrownBy(() -> db.rows(USER.with("Me", "seven"), "select allowed id from ArrayNote"))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("&Me must be a value that fits Long");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      &Me IN owner | no array of
      &Me IN weights | no array of
      &Me IN readers | write collection = value
      title IN viewers | expected a number
      JSON_VALUE(title, 'a') = 'a' | no JSON column
      JSON_VALUE(meta, 'a''b') = 'a' | names and dots
      JSON_VALUE(meta, &Me) = 'a' | names and dots
      """)
  void aMistakeStopsStartUp(String rule, String message) {
    assertThat(db.startupError(Policy.builder().allow("User", Note.class, rule))).contains(message);
  }

  @Test
  void anArrayIsExplainedByItsElementsAndTheBracketsAreAMistake() {
    db.start(Policy.builder().allow("User", Note.class, "&Me IN viewers"));
    assertThat(
            db.<String>call(
                USER,
                em ->
                    RowSieve.callPrivileged(
                        () -> RowSieve.explain(em, Right.READ, Note.class, 3L).toString())))
        .contains("viewers = []");
    db.start(Policy.builder().allow("User", Note.class, "&Me IN (viewers)"));
    assertThatThrownBy(() -> db.rows(USER, "select allowed id from ArrayNote"))
        .hasMessageContaining("with no brackets");
  }

  @Test
  void aNumberIsFoundByItsValue() {
    db.start(Policy.builder().allow("User", Note.class, "owner IN viewers"));
    String expected = db.rows(USER, "select allowed id from ArrayNote order by id");
    db.start(
        Policy.builder()
            .allow("User", Note.class, "owner * 1.0 IN viewers AND owner + 0.4 NOT IN viewers"));
    assertThat(db.rows(USER, "select allowed id from ArrayNote order by id"))
        .isNotEmpty()
        .isEqualTo(expected);
  }

  @Test
  void anArrayInJsonIsRefusedWhereTheDatabaseHasArrays() {
    assumeFalse(Database.isMariaDbOrMySql());
    assertThat(db.startupError(Policy.builder().allow("User", Note.class, "owner NOT IN inJson")))
        .contains("no array of");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      &Me IN viewers | viewers
      &Some IN viewers | viewers
      &Odd IN tags | tags
      JSON_VALUE(meta, 'a.b-c') = &Odd | meta
      """)
  void aGinIndexServesThem(String rule, String column) {
    assumeTrue(Database.is("postgresql"));
    db.start(Policy.builder().allow("User", Note.class, rule));
    db.run(
        USER,
        em -> {
          Function<String, List<?>> unchecked =
              sql -> RowSieve.callPrivileged(() -> em.createNativeQuery(sql).getResultList());
          RowSieve.runPrivileged(
              () ->
                  em.createNativeQuery(
                          "alter table ArrayNote alter tags type text[]; create index by_gin on ArrayNote using gin ("
                              + column
                              + "); set local enable_seqscan = off")
                      .executeUpdate());
          Database.query(em, "select allowed id from ArrayNote");
          assertThat(
                  Database.text(
                      unchecked.apply(
                          "select pg_stat_get_xact_numscans(to_regclass('by_gin')) > 0")))
              .isEqualTo("true");
          em.getTransaction().rollback();
        });
  }
}
