package io.github.rowsieve.hibernate.internal.sql;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.boot.model.naming.Identifier;
import org.hibernate.dialect.Dialect;
import org.jspecify.annotations.Nullable;

/**
 * The name of a table or column, after its qualifiers if it has any.
 *
 * @param parts as Hibernate's identifiers, except that quotes are dropped where the database
 *     ignores letter case even within them
 */
public record SqlName(List<Identifier> parts) {
  /** Null if the text is no name, but a formula or a subselect. */
  public static @Nullable SqlName parse(String text, Dialect dialect) {
    List<Token> tokens;
    try {
      tokens = Lexer.tokens(text, dialect);
    } catch (UnreadableSql expression) {
      return null;
    }
    return !tokens.isEmpty() && endOfName(tokens, 0) == tokens.size() ? of(tokens, dialect) : null;
  }

  /** The index after the dotted name that starts at a token; that token's own if none does. */
  static int endOfName(List<Token> tokens, int first) {
    int end = tokens.get(first).isName() ? first + 1 : first;
    while (end > first
        && end + 1 < tokens.size()
        && tokens.get(end).is(".")
        && tokens.get(end + 1).isName()) {
      end += 2;
    }
    return end;
  }

  static SqlName of(List<Token> dotted, Dialect dialect) {
    List<Identifier> parts = new ArrayList<>(2);
    for (Token token : dotted) {
      if (token.isName()) {
        // Identifier takes neither MySQL's empty "" nor a text that looks quoted.
        String text =
            token.text().isEmpty() || Identifier.isQuoted(token.text()) ? "?" : token.text();
        parts.add(
            new Identifier(
                text, token.kind() == Token.Kind.QUOTED_NAME && dialect.openQuote() == '"'));
      }
    }
    return new SqlName(parts);
  }

  /** The last part in lower case, which all names share that may be the same. */
  public String key() {
    return fromEnd(0).getText().toLowerCase(Locale.ROOT);
  }

  /** The same for a name as a mapping has it. */
  public static String keyOf(String text) {
    int last = text.length() - 1;
    int quote = last < 1 ? -1 : "\"`]".indexOf(text.charAt(last));
    return (quote < 0
            ? text.substring(text.lastIndexOf('.') + 1)
            : text.substring(text.lastIndexOf("\"`[".charAt(quote), last - 1) + 1, last))
        .toLowerCase(Locale.ROOT);
  }

  /** The {@link #key}s of the columns in some SQL whose qualifier ends as a pattern says. */
  public static Stream<String> columnsAfter(String qualifier, String sql) {
    return Pattern.compile(qualifier + "\\.(\"[^\"]*\"|`[^`]*`|[\\p{L}\\p{N}_$#]+)")
        .matcher(sql)
        .results()
        .map(found -> keyOf(found.group(1)));
  }

  /** Whether some default schema would make the two name one thing. */
  public boolean mayBe(SqlName other) {
    for (int i = Math.min(parts.size(), other.parts.size()) - 1; i >= 0; i--) {
      Identifier own = fromEnd(i);
      Identifier theirs = other.fromEnd(i);
      // Which case an unquoted name folds to is a setting of the database.
      if ((own.isQuoted() && theirs.isQuoted())
          ? !own.equals(theirs)
          : !own.getText().equalsIgnoreCase(theirs.getText())) {
        return false;
      }
    }
    return true;
  }

  /** This name in a schema, unless it has one of its own. */
  public SqlName in(@Nullable String schema) {
    return parts.size() > 1 || schema == null || schema.isEmpty()
        ? this
        : new SqlName(List.of(new Identifier(schema, false), fromEnd(0)));
  }

  private Identifier fromEnd(int index) {
    return parts.get(parts.size() - 1 - index);
  }

  @Override
  public String toString() {
    return parts.stream().map(Identifier::getText).collect(joining("."));
  }
}
