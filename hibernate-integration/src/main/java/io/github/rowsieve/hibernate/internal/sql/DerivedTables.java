package io.github.rowsieve.hibernate.internal.sql;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Adds SQL that may have parameters to a statement, mostly derived tables in place of those that it
 * names.
 */
public final class DerivedTables<P> {
  private static final Set<String> BEFORE = Set.of("from", "join", ",", "(");
  private static final Set<String> HINTS =
      Set.of("use", "force", "ignore", "tablesample", "partition", "with", "(", "*");

  private final SqlText text;
  private final List<SqlText.Change> changes = new ArrayList<>();

  /** By their places in the text, which is the order of the markers. */
  private final Map<Integer, List<P>> parameters = new TreeMap<>();

  /** Takes what the statement binds, by position. Its markers all become plain ones. */
  public DerivedTables(SqlText text, List<P> bound) {
    this.text = text;
    Iterator<P> own = text.boundAtMarkers(bound).iterator();
    for (Token marker : text.markers()) {
      parameters.put(marker.start(), List.of(own.next()));
      changes.add(new SqlText.Change(marker.start(), marker.end(), "?"));
    }
  }

  /**
   * False for a table with a hint or another clause of its own, and for a name that a CTE has too.
   */
  public static boolean canReplace(SqlText text, TableUse table) {
    List<Token> tokens = text.tokens();
    int first = (int) tokens.stream().filter(token -> token.start() < table.start()).count();
    int next = (int) tokens.stream().filter(token -> token.start() < table.aliasEnd()).count();
    return table.role() == TableUse.Role.READ
        && first > 0
        && BEFORE.stream().anyMatch(tokens.get(first - 1)::is)
        && (next == tokens.size() || HINTS.stream().noneMatch(tokens.get(next)::is))
        && !(next + 1 < tokens.size()
            && tokens.get(next).is("for")
            && tokens.get(next + 1).is("system_time"))
        && HINTS.stream().noneMatch(table.alias()::equalsIgnoreCase)
        && !cteNames(text).contains(table.name().key());
  }

  /** In lower case. */
  public static Set<String> cteNames(SqlText text) {
    List<Token> tokens = text.tokens();
    Set<String> names = new HashSet<>();
    for (int i = 1; i + 2 < tokens.size(); i++) {
      if (tokens.get(i).isName()
          && Stream.of("with", "recursive", ",").anyMatch(tokens.get(i - 1)::is)) {
        int next = i + 1;
        if (tokens.get(next).is("(")) {
          while (next < tokens.size() && !tokens.get(next).is(")")) {
            next++;
          }
          next++;
        }
        if (next + 1 < tokens.size()
            && tokens.get(next).is("as")
            && Stream.of("(", "materialized", "not").anyMatch(tokens.get(next + 1)::is)) {
          names.add(tokens.get(i).text().toLowerCase(Locale.ROOT));
        }
      }
    }
    return names;
  }

  /** Takes a select in brackets, and what its markers bind. */
  public void replace(TableUse table, String select, List<P> bound) {
    String name = text.nameOf(table);
    changes.add(
        new SqlText.Change(
            table.start(),
            table.end(),
            table.alias().isEmpty()
                ? select + " " + name.substring(name.lastIndexOf('.') + 1)
                : select));
    parameters.put(table.start(), bound);
  }

  /**
   * PostgreSQL's way. A join with a row of no columns leaves the table its key, which a GROUP BY
   * may rely on.
   */
  public void join(TableUse table, String condition, List<P> bound) {
    String row = "filtered_" + Integer.toHexString(text.qualifierOf(table).hashCode());
    changes.add(new SqlText.Change(table.start(), table.start(), "("));
    changes.add(
        new SqlText.Change(
            table.aliasEnd(),
            table.aliasEnd(),
            " join (select) " + row + " on " + condition + ")"));
    parameters.put(table.start(), bound);
  }

  /**
   * Puts text around a part of the statement that has no marker. Takes what the markers before it
   * bind.
   */
  public void surround(int start, int end, String before, String after, List<P> bound) {
    changes.add(new SqlText.Change(start, start, before));
    changes.add(new SqlText.Change(end, end, after));
    parameters.put(start, bound);
  }

  public String sql() {
    return text.with(changes);
  }

  public List<P> parameters() {
    return parameters.values().stream().flatMap(List::stream).toList();
  }
}
