package io.github.rowsieve.hibernate.internal.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A piece of SQL from a mapping. Hibernate qualifies its columns anew in each statement, so it is
 * known by its other tokens.
 */
public final class SqlFragment {
  private final List<Token> words;

  public SqlFragment(SqlText text) {
    words = unqualified(text.tokens());
  }

  public boolean isWithin(SqlFragment other) {
    return IntStream.rangeClosed(0, other.words.size() - words.size())
        .anyMatch(first -> startsAt(other.words, first));
  }

  private boolean startsAt(List<Token> all, int first) {
    return IntStream.range(0, words.size()).allMatch(i -> words.get(i).isLike(all.get(first + i)));
  }

  /** The tables of a statement that stand within this piece. */
  public List<TableUse> tablesIn(SqlText statement) {
    List<Token> all = unqualified(statement.tokens());
    List<TableUse> tables = new ArrayList<>();
    for (int first = 0; first + words.size() <= all.size(); first++) {
      List<Token> place = all.subList(first, first + words.size());
      if (startsAt(all, first)) {
        statement.tables().stream()
            .filter(
                table ->
                    table.end() > place.get(0).start()
                        && table.end() <= place.get(place.size() - 1).end())
            .forEach(tables::add);
      }
    }
    return tables;
  }

  private static List<Token> unqualified(List<Token> tokens) {
    List<Token> words = new ArrayList<>();
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      boolean qualifies = token.isName() && i + 1 < tokens.size() && tokens.get(i + 1).is(".");
      if (!qualifies && !token.is(".")) {
        words.add(token);
      }
    }
    return words;
  }
}
