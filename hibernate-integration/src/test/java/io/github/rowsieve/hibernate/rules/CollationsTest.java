package io.github.rowsieve.hibernate.rules;

import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.RuleTable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Literals and parameters compare by the collation of the column that they meet. */
class CollationsTest {
  @RegisterExtension static final Database db = new Database(CollationsTest::seed, Word.class);

  @Entity(name = "Word")
  static class Word {
    @Id long id;
    String lenient;
    String narrow;
    String exact;
  }

  private static void seed(EntityManager em) {
    String change = null;
    if (Database.isMariaDbOrMySql()) {
      change =
          "modify lenient varchar(9) collate utf8mb4_unicode_ci,"
              + " modify narrow varchar(9) character set latin1 collate latin1_bin,"
              + " modify exact varchar(9) collate utf8mb4_bin";
    } else if (Database.is("h2")) {
      change = "alter column lenient set data type varchar_ignorecase(9)";
    }
    if (change != null) {
      em.createNativeQuery("alter table Word " + change).executeUpdate();
    }
    List<String> texts = List.of("éa", "éA", "?");
    for (String text : texts) {
      Word word = new Word();
      word.id = texts.indexOf(text) + 1L;
      word.lenient = word.narrow = word.exact = text;
      em.persist(word);
    }
  }

  private static Stream<DynamicTest> rules(String table) {
    List<String> many = IntStream.range(0, 1500).mapToObj(i -> i == 700 ? "éa" : "é" + i).toList();
    return RuleTable.of(db, Word.class, user -> user.with("Text", "éa").with("Many", many), table);
  }

  @TestFactory
  Stream<DynamicTest> textTakesTheColumnsCollation() {
    String lines =
        """
        $ = "éa" | @
        $ IN (&Many) | @
        $ IN (SELECT "éa") | @
        $ IN (SELECT &Text FROM Word AS W) | @
        $ IN (SELECT "éa" UNION SELECT "b") | @
        $ IN (SELECT TOP 1 "éa" FROM Word AS W) | @
        $ IN (SELECT W.$ FROM Word AS W WHERE W.id = 0 UNION SELECT &Text) | @
        $ IN (SELECT CASE WHEN W.id = 1 THEN "éa" ELSE "b" END FROM Word AS W) | @
        $ = (SELECT MAX("éa") FROM Word AS W) | @
        W FROM Word AS W, (SELECT "éa" AS t UNION SELECT "b") AS D WHERE W.$ = D.t | @
        W FROM Word AS W, (SELECT "é" AS t) AS D WHERE W.$ + D.t = "?é" | 3
        $ = CASE WHEN id > 0 THEN &Text ELSE "b" END | @
        CASE WHEN id > 0 THEN &Text ELSE "b" END IN (SELECT W.$ FROM Word AS W WHERE W.id = Word.id) | @
        ISNULL($, "é") = &Text | @
        ISNULL($, CASE WHEN id > 0 THEN "é" END) = &Text | @
        $ = "é" + SUBSTRING(&Text, 2, 1) | @
        $ = SUBSTRING("éab", 1, CASE WHEN id > 0 THEN 2 END) | @
        $ LIKE &Text + "%" | @
        $ LIKE CASE WHEN id > 0 THEN "éa%" END | @
        $ = CASE WHEN id > 0 THEN "я" END |
        """;
    return rules(
        lines.replace("$", "lenient").replace("@", Database.is("postgresql") ? "1" : "1 2")
            // MySQL fails on a letter that the column's character set lacks.
            + (Database.is("mysql") ? lines.replace("я", "b") : lines)
                .replace("$", "narrow")
                .replace("@", "1")
            + lines.replace("$", "exact").replace("@", "1"));
  }
}
