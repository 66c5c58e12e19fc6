package io.github.rowsieve.hibernate.internal.sql;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hibernate.dialect.Dialect;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.sql.Template;

/**
 * What a piece of SQL reads. The text is the ground truth: Hibernate's tree hides formulas and
 * whatever a function renders for itself.
 */
public final class SqlText {
  private final String sql;
  private final Dialect dialect;
  private final List<Token> tokens;
  private final List<TableUse> tables;

  /** By the lower-case alias that qualifies them. */
  private final Map<String, List<SqlName>> columns = new HashMap<>();

  /** The aliases that stand for a whole row somewhere, as in {@code to_json(t)} or {@code t.*}. */
  private final Set<String> wholeRows = new HashSet<>();

  /** Throws {@link UnreadableSql} unless it can tell what the text reads. */
  public SqlText(String sql, Dialect dialect) {
    this.sql = sql;
    this.dialect = dialect;
    this.tokens = Lexer.tokens(sql, dialect);
    this.tables = TableScanner.scan(tokens, dialect);
    for (int i = 0; i + 1 < tokens.size(); i++) {
      if (tokens.get(i).isName()) {
        readUseOfAlias(i);
      }
    }
  }

  private void readUseOfAlias(int index) {
    String alias = tokens.get(index).text().toLowerCase(Locale.ROOT);
    if (isAt(index + 1, ".") && index + 2 < tokens.size() && tokens.get(index + 2).isName()) {
      columns
          .computeIfAbsent(alias, unused -> new ArrayList<>())
          .add(SqlName.of(List.of(tokens.get(index + 2)), dialect));
    } else if (isAt(index + 1, ".")
        || isAt(index + 1, ":")
        || (isAt(index - 1, "(") && (isAt(index + 1, ")") || isAt(index + 1, ",")))) {
      wholeRows.add(alias);
    }
  }

  private boolean isAt(int index, String symbol) {
    return index >= 0 && index < tokens.size() && tokens.get(index).is(symbol);
  }

  public List<TableUse> tables() {
    return tables;
  }

  /**
   * Its markers: {@code ?}, or the numbered {@code ?1} and {@code $1} that Hibernate can be set to
   * write.
   */
  public List<Token> markers() {
    List<Token> markers = new ArrayList<>();
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      Token next = i + 1 < tokens.size() ? tokens.get(i + 1) : null;
      if (token.is("?")
          && next != null
          && next.start() == token.end()
          && next.kind() == Token.Kind.WORD
          && next.text().matches("\\d+")) {
        markers.add(new Token(Token.Kind.SYMBOL, "?" + next.text(), token.start(), next.end()));
      } else if (token.is("?")
          || (token.kind() == Token.Kind.WORD
              && token.text().startsWith("$")
              && token.text().matches("\\$\\d+"))) {
        markers.add(token);
      }
    }
    return markers;
  }

  /** What is bound at each of the {@link #markers}. Takes what the statement binds, by position. */
  public <P> List<P> boundAtMarkers(List<P> parameters) {
    List<Token> markers = markers();
    if (markers.stream().anyMatch(marker -> marker.text().length() > 1)) {
      return markers.stream()
          .map(marker -> parameters.get(Integer.parseInt(marker.text().substring(1)) - 1))
          .toList();
    } else if (markers.size() != parameters.size()) {
      throw new UnreadableSql("parameter markers of an unknown form");
    }
    return parameters;
  }

  List<Token> tokens() {
    return tokens;
  }

  /** Whether it reads a column or a formula through an alias. */
  public boolean reads(String alias, SelectableMapping selectable) {
    SqlName column =
        selectable.isFormula() ? null : SqlName.parse(selectable.getSelectionExpression(), dialect);
    String expression =
        column == null ? selectable.getSelectionExpression() : selectable.getCustomReadExpression();
    return (column != null && reads(alias, column))
        || (expression != null && holds(expression.replace(Template.TEMPLATE, alias)));
  }

  /** Whether it uses all the columns of an alias at once. */
  public boolean readsWholeRow(String alias) {
    return wholeRows.contains(alias.toLowerCase(Locale.ROOT));
  }

  /** Whether a position lies in an occurrence of a piece of text. */
  public boolean isWithin(String piece, int position) {
    int start = sql.lastIndexOf(piece, position);
    return start >= 0 && position < start + piece.length();
  }

  /** The text from one token to another, with both. */
  String between(Token first, Token last) {
    return sql.substring(first.start(), last.end());
  }

  public boolean reads(String alias, SqlName column) {
    String key = alias.toLowerCase(Locale.ROOT);
    return wholeRows.contains(key)
        || columns.getOrDefault(key, List.of()).stream().anyMatch(column::mayBe);
  }

  private boolean holds(String expression) {
    // The text is searched first, since that is quicker, and rules out nearly all.
    if (!sql.contains(expression)) {
      return false;
    }
    List<Token> wanted = Lexer.tokens(expression, dialect);
    return IntStream.rangeClosed(0, tokens.size() - wanted.size())
        .anyMatch(
            first ->
                IntStream.range(0, wanted.size())
                    .allMatch(i -> wanted.get(i).isLike(tokens.get(first + i))));
  }

  /** A part of the text, and what is to stand in its place. */
  public record Change(int start, int end, String text) {}

  /** The changes that give an alias another name, wherever it stands. */
  public List<Change> renaming(String alias, String other) {
    return IntStream.range(0, tokens.size())
        .filter(i -> tokens.get(i).is(alias) && !isAt(i - 1, "."))
        .mapToObj(i -> new Change(tokens.get(i).start(), tokens.get(i).end(), other))
        .toList();
  }

  /** The text with changes that do not overlap. */
  public String with(List<Change> changes) {
    StringBuilder out = new StringBuilder();
    int done = 0;
    for (Change change : changes.stream().sorted(Comparator.comparingInt(Change::start)).toList()) {
      out.append(sql, done, change.start()).append(change.text());
      done = change.end();
    }
    return out.append(sql, done, sql.length()).toString();
  }

  /** Whether this text stands right before a table's name. */
  public boolean precedes(String text, TableUse table) {
    return sql.startsWith(text, table.start() - text.length());
  }

  /** A table's name as it is written. */
  public String nameOf(TableUse table) {
    return sql.substring(table.start(), table.end());
  }

  /** What qualifies a table's columns, as it is written. */
  public String qualifierOf(TableUse table) {
    Token last =
        tokens.stream().filter(token -> token.end() == table.aliasEnd()).findFirst().orElseThrow();
    return sql.substring(last.start(), last.end());
  }

  /** Where the bracket closes that opens at a position. */
  public int endOfBracket(int position) {
    int depth = 0;
    for (Token token : tokens) {
      if (token.start() >= position) {
        depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
        if (depth == 0) {
          return token.start();
        }
      }
    }
    throw new UnreadableSql("a bracket that is not closed");
  }
}
