package io.github.rowsieve.hibernate.internal.sql;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.sql.Template;

/**
 * Finds the places at which SQL text reads a column, so that another expression can stand there.
 */
public final class ColumnReads {
  /** Stands after the alias in a column that a rule reads, to which no mask applies. */
  public static final String BY_RULE = "/*unmasked*/";

  private static final Set<String> AGGREGATES =
      Set.of(
          "count",
          "sum",
          "avg",
          "min",
          "max",
          "every",
          "any",
          "bool_and",
          "bool_or",
          "listagg",
          "array_agg",
          "mode",
          "median",
          "percentile_cont",
          "percentile_disc",
          "filter",
          "group",
          "group_concat",
          "json_arrayagg",
          "json_objectagg",
          "bit_and",
          "bit_or",
          "bit_xor",
          "stddev_pop",
          "stddev_samp",
          "var_pop",
          "var_samp");
  private static final Set<String> OTHER_CLAUSES =
      Set.of(
          "from",
          "where",
          "group",
          "order",
          "window",
          "limit",
          "returning",
          "union",
          "except",
          "intersect");

  private final SqlText text;
  private final Dialect dialect;
  private final List<Token> tokens;
  private final List<Clause> clauses = new ArrayList<>();

  /** Where a token stands, as far as that matters here. */
  private enum Clause {
    SELECT_LIST,
    BEFORE_SET,
    ASSIGNED,
    ASSIGNED_VALUE,
    HAVING,
    OTHER
  }

  /**
   * One place.
   *
   * @param name what must follow another expression there, for a column of the result to keep its
   *     name
   * @param ofGroup whether it stands in HAVING, outside any aggregate
   */
  public record Read(int start, int end, String name, boolean ofGroup) {}

  public ColumnReads(SqlText text, Dialect dialect) {
    this.text = text;
    this.dialect = dialect;
    this.tokens = text.tokens();
    Deque<Clause> outer = new ArrayDeque<>();
    Clause clause = Clause.OTHER;
    for (int i = 0; i < tokens.size(); i++) {
      if (isAt(i, "(")) {
        outer.push(clause);
        clause =
            clause == Clause.ASSIGNED
                    || (clause == Clause.HAVING && !AGGREGATES.contains(wordAt(i - 1)))
                ? clause
                : Clause.OTHER;
      } else if (isAt(i, ")") && !outer.isEmpty()) {
        clause = outer.pop();
      } else if (!isAt(i - 1, ".")) {
        clause = next(clause, i);
      }
      clauses.add(clause);
    }
  }

  private Clause next(Clause clause, int index) {
    String word = wordAt(index);
    return switch (word) {
      case "select" -> Clause.SELECT_LIST;
      case "having" -> Clause.HAVING;
      case "update" -> isAt(index - 1, "for") ? clause : Clause.BEFORE_SET;
      case "set" -> clause == Clause.BEFORE_SET ? Clause.ASSIGNED : clause;
      case "=" -> clause == Clause.ASSIGNED ? Clause.ASSIGNED_VALUE : clause;
      case "," -> clause == Clause.ASSIGNED_VALUE ? Clause.ASSIGNED : clause;
      default ->
          OTHER_CLAUSES.contains(word) && !isAt(index - 1, "distinct") ? Clause.OTHER : clause;
    };
  }

  /**
   * Where it is read through an alias. A mapping's own expression for reading it counts as one
   * place.
   */
  public List<Read> of(String alias, SelectableMapping column) {
    List<Read> reads = new ArrayList<>();
    String custom = column.getCustomReadExpression();
    List<Token> expression =
        custom == null
            ? List.of()
            : Lexer.tokens(custom.replace(Template.TEMPLATE, alias), dialect);
    for (int i = 0; i < tokens.size(); i++) {
      int length =
          isAt(i - 1, ".") || clauses.get(i) == Clause.ASSIGNED
              ? 0
              : startsAt(i, expression) ? expression.size() : isColumn(i, alias, column) ? 3 : 0;
      if (length > 0) {
        int last = i + length - 1;
        boolean bare =
            length == 3
                && clauses.get(i) == Clause.SELECT_LIST
                && Stream.of("select", "distinct", ",").anyMatch(wordAt(i - 1)::equals)
                && (isAt(last + 1, ",") || isAt(last + 1, "from"));
        if (!text.between(tokens.get(i), tokens.get(last)).contains(BY_RULE)) {
          reads.add(
              new Read(
                  tokens.get(i).start(),
                  tokens.get(last).end(),
                  bare ? " as " + text.between(tokens.get(last), tokens.get(last)) : "",
                  clauses.get(i) == Clause.HAVING));
        }
        i = last;
      }
    }
    return reads;
  }

  private boolean startsAt(int first, List<Token> expression) {
    return !expression.isEmpty()
        && first + expression.size() <= tokens.size()
        && IntStream.range(0, expression.size())
            .allMatch(i -> expression.get(i).isLike(tokens.get(first + i)));
  }

  private boolean isColumn(int index, String alias, SelectableMapping column) {
    return tokens.get(index).isName()
        && tokens.get(index).text().equalsIgnoreCase(alias)
        && isAt(index + 1, ".")
        && isNamed(index + 2, column);
  }

  private boolean isNamed(int index, SelectableMapping column) {
    SqlName name = SqlName.parse(column.getSelectionExpression(), dialect);
    return name != null
        && index < tokens.size()
        && tokens.get(index).isName()
        && SqlName.of(List.of(tokens.get(index)), dialect).mayBe(name);
  }

  /** Whether a piece of SQL names a column with no qualifier. */
  public static boolean readsWithNoAlias(String sql, SelectableMapping column, Dialect dialect) {
    String name = SqlName.keyOf(column.getSelectionExpression());
    return sql.toLowerCase(Locale.ROOT).contains(name.toLowerCase(Locale.ROOT))
        && new ColumnReads(new SqlText(sql.replace(Template.TEMPLATE, "t"), dialect), dialect)
            .mayBeUnqualified(column, Set.of());
  }

  /** Whether its name stands with no qualifier, outside some parts of the text. */
  public boolean mayBeUnqualified(SelectableMapping column, Set<String> except) {
    return IntStream.range(0, tokens.size())
        .filter(i -> except.stream().noneMatch(part -> text.isWithin(part, tokens.get(i).start())))
        .anyMatch(
            i ->
                (isNamed(i, column)
                    && clauses.get(i) != Clause.ASSIGNED
                    && !isAt(i - 1, ".")
                    && !isAt(i - 1, "as")
                    && !isAt(i + 1, ".")
                    && !isAt(i + 1, "(")
                    && !isAt(i - 2, "extract")
                    && text.tables().stream()
                        .noneMatch(table -> table.start() == tokens.get(i).start())));
  }

  /** Whether the select in whose FROM a table stands has a star. One under EXISTS reads nothing. */
  public boolean isUnderStar(TableUse table) {
    boolean star = false;
    int depth = 0;
    for (int i = (int) tokens.stream().filter(token -> token.start() < table.start()).count() - 1;
        i >= 0;
        i--) {
      depth = Math.max(0, depth + (isAt(i, ")") ? 1 : isAt(i, "(") ? -1 : 0));
      if (depth == 0 && (isAt(i, "select") || isAt(i, "table"))) {
        return (star || isAt(i, "table")) && !isAt(i - 2, "exists");
      }
      star |=
          depth == 0
              && isAt(i, "*")
              && Stream.of("select", "distinct", "all", ",").anyMatch(wordAt(i - 1)::equals);
    }
    return false;
  }

  private boolean isAt(int index, String word) {
    return wordAt(index).equals(word);
  }

  private String wordAt(int index) {
    Token token = index >= 0 && index < tokens.size() ? tokens.get(index) : null;
    return token != null && token.is(token.text()) ? token.text().toLowerCase(Locale.ROOT) : "";
  }
}
