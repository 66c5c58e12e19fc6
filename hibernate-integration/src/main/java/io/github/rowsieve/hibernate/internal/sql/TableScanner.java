package io.github.rowsieve.hibernate.internal.sql;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.hibernate.dialect.Dialect;
import org.jspecify.annotations.Nullable;

/**
 * Finds the names that stand where a table may. It knows only the clauses that hold tables, so in
 * doubt it takes a name for one.
 */
final class TableScanner {
  private static final Set<String> JOINS = Set.of("join", "straight_join", "apply", "table");
  private static final Set<String> STARTS_STATEMENT =
      Set.of("select", "values", "table", "update", "delete");
  private static final Set<String> BEFORE_TABLE = Set.of("only", "lateral", "{", "oj", "ignore");
  private static final Set<String> AFTER_TABLES =
      Set.of("select", "where", "group", "having", "order", "set", "values", "window", "returning");
  private static final Set<String> NO_ALIAS =
      Set.of(
          "on",
          "using",
          "left",
          "right",
          "full",
          "inner",
          "cross",
          "natural",
          "union",
          "except",
          "intersect",
          "limit",
          "offset",
          "fetch",
          "for",
          "lock",
          "with",
          "use",
          "force",
          "ignore");

  private final List<Token> tokens;
  private final Dialect dialect;
  private final List<TableUse> found = new ArrayList<>();
  private final Deque<Level> outer = new ArrayDeque<>();
  private Level level = new Level(false, 0);

  /** What is known between one pair of brackets. */
  private static final class Level {
    final boolean standsForTable;
    final int foundBefore;
    boolean isStatement;
    boolean inTables;
    TableUse.@Nullable Role expected;

    Level(boolean standsForTable, int foundBefore) {
      this.standsForTable = standsForTable;
      this.foundBefore = foundBefore;
      this.inTables = standsForTable;
      this.expected = standsForTable ? TableUse.Role.READ : null;
    }
  }

  private TableScanner(List<Token> tokens, Dialect dialect) {
    this.tokens = tokens;
    this.dialect = dialect;
  }

  static List<TableUse> scan(List<Token> tokens, Dialect dialect) {
    TableScanner scanner = new TableScanner(tokens, dialect);
    int next = 0;
    while (next < tokens.size()) {
      next = scanner.take(next);
    }
    if (!scanner.outer.isEmpty()) {
      throw new UnreadableSql("a bracket that is never closed");
    }
    return scanner.found;
  }

  /** Returns the index of the next token to take. */
  private int take(int index) {
    TableUse.Role expected = level.expected;
    level.expected = null;
    int end = SqlName.endOfName(tokens, index);
    String word = end > index + 1 ? "" : wordAt(index);
    if (word.equals("(") || word.equals("[")) {
      outer.push(level);
      level = new Level(expected != null, found.size());
    } else if (word.equals(")") || word.equals("]")) {
      close(index);
    } else if (expected == null || STARTS_STATEMENT.contains(word)) {
      takeKeyword(word, index);
    } else {
      // Any other word may be the table's name, be it a keyword elsewhere.
      level.expected = BEFORE_TABLE.contains(word) ? expected : null;
      if (end > index) {
        add(index, end, expected);
      }
    }
    return Math.max(end, index + 1);
  }

  private void add(int first, int end, TableUse.Role role) {
    int alias = aliasAt(end);
    found.add(
        new TableUse(
            SqlName.of(tokens.subList(first, end), dialect),
            role,
            alias < 0 ? "" : tokens.get(alias).text(),
            List.of(),
            tokens.get(first).start(),
            tokens.get(end - 1).end(),
            tokens.get(alias < 0 ? end - 1 : alias).end()));
  }

  private void takeKeyword(String word, int index) {
    String before = wordAt(index - 1);
    if (word.equals("from")) {
      // Not the FROM of extract(), trim() or "is distinct from".
      if (level.isStatement && !before.equals("distinct")) {
        expect(before.equals("delete") ? TableUse.Role.DELETED : TableUse.Role.READ);
      }
    } else if (JOINS.contains(word)
        || (level.inTables && (word.equals(",") || word.equals("using")))) {
      expect(TableUse.Role.READ);
    } else if (word.equals("into")) {
      expect(TableUse.Role.INSERTED);
    } else if (word.equals("update")
        && Set.of("", "(", ")", ";").contains(before)
        && !level.isStatement) {
      level.isStatement = true;
      expect(TableUse.Role.UPDATED);
    } else if (word.equals("delete") || AFTER_TABLES.contains(word)) {
      level.isStatement |= word.equals("select") || word.equals("delete");
      level.inTables = false;
    }
  }

  private void expect(TableUse.Role role) {
    level.inTables = true;
    level.expected = role;
  }

  private void close(int index) {
    if (outer.isEmpty()) {
      throw new UnreadableSql("a bracket that was never opened");
    }
    int alias = level.standsForTable ? aliasAt(index + 1) : -1;
    if (alias >= 0) {
      found
          .subList(level.foundBefore, found.size())
          .replaceAll(use -> use.inside(tokens.get(alias).text()));
    }
    level = outer.pop();
  }

  /** The index of the alias that follows a table, or -1. */
  private int aliasAt(int index) {
    int alias = wordAt(index).equals("as") ? index + 1 : index;
    String word = wordAt(alias);
    return alias < tokens.size()
            && tokens.get(alias).isName()
            && !NO_ALIAS.contains(word)
            && !JOINS.contains(word)
            && !AFTER_TABLES.contains(word)
        ? alias
        : -1;
  }

  /** A word or symbol in lower case; empty for anything else. */
  private String wordAt(int index) {
    Token token = index >= 0 && index < tokens.size() ? tokens.get(index) : null;
    return token != null && token.is(token.text()) ? token.text().toLowerCase(Locale.ROOT) : "";
  }
}
