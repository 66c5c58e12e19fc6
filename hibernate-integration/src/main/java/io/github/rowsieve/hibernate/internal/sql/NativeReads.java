package io.github.rowsieve.hibernate.internal.sql;

import java.util.List;
import org.hibernate.dialect.Dialect;

/** Tells a native query that only reads from a statement that may write and return rows too. */
public final class NativeReads {
  private static final List<String> STARTS = List.of("select", "with", "values");
  private static final List<String> WRITES =
      List.of("insert", "update", "delete", "merge", "into", ";");

  private NativeReads() {}

  /** It cannot see what a function does. */
  public static boolean onlyReads(String sql, Dialect dialect) {
    List<Token> tokens;
    try {
      tokens = Lexer.tokens(sql, dialect).stream().dropWhile(token -> token.is("(")).toList();
    } catch (UnreadableSql unreadable) {
      return false;
    }
    for (int i = 1; i < tokens.size(); i++) {
      boolean locks =
          tokens.get(i).is("update")
              && (tokens.get(i - 1).is("for") || tokens.get(i - 1).is("key"));
      boolean ends = tokens.get(i).is(";") && i == tokens.size() - 1;
      if (!locks && !ends && WRITES.stream().anyMatch(tokens.get(i)::is)) {
        return false;
      }
    }
    return !tokens.isEmpty() && STARTS.stream().anyMatch(tokens.get(0)::is);
  }
}
