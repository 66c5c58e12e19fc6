package io.github.rowsieve.hibernate.internal.sql;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.jspecify.annotations.Nullable;

/** Cuts SQL into tokens as the database would, and drops its comments. */
final class Lexer {
  private final String sql;
  private final Dialect dialect;
  private final boolean mySql;
  private final List<Token> tokens = new ArrayList<>();
  private int at;

  private Lexer(String sql, Dialect dialect) {
    this.sql = sql;
    this.dialect = dialect;
    this.mySql = dialect instanceof MySQLDialect;
  }

  /** Throws {@link UnreadableSql} where the text could be read in more than one way. */
  static List<Token> tokens(String sql, Dialect dialect) {
    Lexer lexer = new Lexer(sql, dialect);
    while (lexer.at < sql.length()) {
      lexer.next();
    }
    return lexer.tokens;
  }

  private void next() {
    char c = sql.charAt(at);
    if (Character.isWhitespace(c) || Character.isSpaceChar(c)) {
      at++;
    } else if (startsLineComment()) {
      while (at < sql.length() && sql.charAt(at) != '\n' && (mySql || sql.charAt(at) != '\r')) {
        at++;
      }
    } else if (sql.startsWith("/*", at)) {
      skipComment();
    } else if (c == '\'' || c == '"' || c == '`' || (c == '[' && dialect.openQuote() == '[')) {
      quoted(c);
    } else if (c == '$' && !mySql && dollarTag() != null) {
      dollarQuoted(requireNonNull(dollarTag()));
    } else if (isWordPart(c)) {
      int end = at;
      while (end < sql.length() && isWordPart(sql.charAt(end))) {
        end++;
      }
      add(Token.Kind.WORD, sql.substring(at, end), end);
    } else {
      add(Token.Kind.SYMBOL, String.valueOf(c), at + 1);
    }
  }

  private static boolean isWordPart(char c) {
    return c == '_'
        || c == '$'
        || Character.isLetterOrDigit(c)
        || (c > 127 && !Character.isSpaceChar(c));
  }

  private boolean startsLineComment() {
    if (mySql) {
      return sql.charAt(at) == '#'
          || (sql.startsWith("--", at) && (at + 2 == sql.length() || sql.charAt(at + 2) <= ' '));
    }
    return sql.startsWith("--", at) || (dialect instanceof H2Dialect && sql.startsWith("//", at));
  }

  private void skipComment() {
    if (mySql && (sql.startsWith("/*!", at) || sql.startsWith("/*M!", at))) {
      throw new UnreadableSql("a comment that the database runs");
    }
    boolean nests = dialect instanceof PostgreSQLDialect || dialect instanceof H2Dialect;
    at += 2;
    for (int depth = 1; depth > 0; ) {
      if (at >= sql.length()) {
        throw new UnreadableSql("a comment that is never closed");
      }
      int change = sql.startsWith("*/", at) ? -1 : sql.startsWith("/*", at) && !mySql ? 1 : 0;
      if (change > 0 && !nests) {
        throw new UnreadableSql("a comment within a comment");
      }
      depth += change;
      at += change == 0 ? 1 : 2;
    }
  }

  private void quoted(char open) {
    if ((open == '"' && at >= 2 && sql.regionMatches(true, at - 2, "u&", 0, 2))
        || (open == '\'' && (follows("q") || follows("nq")))) {
      throw new UnreadableSql("a name or string with quoting of its own");
    }
    boolean backslashEscapes =
        dialect instanceof MySQLDialect own
            ? open != '`' && !own.isNoBackslashEscapesEnabled()
            : open == '\'' && follows("e") && dialect instanceof PostgreSQLDialect;
    char close = open == '[' ? ']' : open;
    StringBuilder text = new StringBuilder();
    for (int i = at + 1; i < sql.length(); i++) {
      char c = sql.charAt(i);
      boolean last = i + 1 == sql.length();
      if (c == close && (last || sql.charAt(i + 1) != close)) {
        add(open == '\'' ? Token.Kind.STRING : Token.Kind.QUOTED_NAME, text.toString(), i + 1);
        return;
      } else if (!last && (c == close || (c == '\\' && backslashEscapes))) {
        i++;
      }
      text.append(sql.charAt(i));
    }
    throw new UnreadableSql("a quote that is never closed");
  }

  private boolean follows(String prefix) {
    Token last = tokens.isEmpty() ? null : tokens.get(tokens.size() - 1);
    return last != null && last.end() == at && last.is(prefix);
  }

  /** The {@code $tag$} that starts here; a numbered marker is none. */
  private @Nullable String dollarTag() {
    int end = at + 1;
    while (end < sql.length() && sql.charAt(end) != '$' && isWordPart(sql.charAt(end))) {
      end++;
    }
    return end < sql.length() && sql.charAt(end) == '$' && !Character.isDigit(sql.charAt(at + 1))
        ? sql.substring(at, end + 1)
        : null;
  }

  private void dollarQuoted(String tag) {
    int close = sql.indexOf(tag, at + tag.length());
    if (close < 0) {
      throw new UnreadableSql("a quote that is never closed");
    }
    add(Token.Kind.STRING, sql.substring(at + tag.length(), close), close + tag.length());
  }

  private void add(Token.Kind kind, String text, int end) {
    tokens.add(new Token(kind, text, at, end));
    at = end;
  }
}
