package io.github.rowsieve.hibernate.internal.statement;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.sql.ast.tree.from.NamedTableReference;

/**
 * What a statement's SQL reads. The text is the ground truth: Hibernate's tree hides formulas and
 * whatever a function renders for itself.
 */
final class SqlText {
  private static final String NAME = "(?:\"[^\"]+\"|`[^`]+`|\\[[^]]+]|[\\p{L}_][\\p{L}\\w$#]*+)";
  private static final Pattern LITERAL = Pattern.compile("'[^']*+'");
  private static final Pattern COLUMN = Pattern.compile("([\\p{L}\\w]++)\\.(" + NAME + ")");
  private static final Pattern TOKEN =
      Pattern.compile("/\\*.*?\\*/|" + NAME + "(?:\\s*\\.\\s*" + NAME + ")*+|\\S", Pattern.DOTALL);
  private static final Pattern GENERATED_ALIAS = Pattern.compile("[^.]*\\d_\\d+\\..*");
  private static final Set<String> BEFORE_TABLE =
      Set.of(
          "from", "join", "straight_join", "into", "update", "table", "using", "only", "lateral");
  private static final Set<String> AFTER_FROM =
      Set.of("select", "where", "group", "having", "order", "set", "values", "window", "returning");

  private final String sql;
  private final String code;
  private final Set<String> columns = new HashSet<>();

  SqlText(String sql) {
    this.sql = sql;
    this.code = LITERAL.matcher(sql).replaceAll("''");
    COLUMN
        .matcher(code)
        .results()
        .forEach(column -> columns.add(column.group().toLowerCase(Locale.ROOT)));
  }

  boolean reads(String alias, SelectableMapping selectable) {
    String template =
        selectable.isFormula()
            ? selectable.getSelectionExpression()
            : selectable.getCustomReadExpression();
    return (template != null
            && sql.contains(template.replace(org.hibernate.sql.Template.TEMPLATE, alias)))
        || columns.contains(
            (alias + "." + selectable.getSelectionExpression()).toLowerCase(Locale.ROOT));
  }

  /**
   * The names that stand where a table may, apart from the tables that the guard has found in the
   * tree.
   */
  Set<String> tablesBeside(Collection<NamedTableReference> known) {
    String rest = code;
    for (NamedTableReference table : known) {
      rest =
          rest.replace(
              LITERAL.matcher(table.getTableExpression()).replaceAll("''")
                  + " "
                  + table.getIdentificationVariable(),
              "?");
    }
    Set<String> tables = new HashSet<>();
    Deque<Boolean> outerInFrom = new ArrayDeque<>();
    boolean inFrom = false;
    boolean tableExpected = false;
    for (Matcher tokens = TOKEN.matcher(rest); tokens.find(); ) {
      String token = tokens.group().toLowerCase(Locale.ROOT);
      if (token.startsWith("/*")) {
        continue;
      }
      if (token.equals("(")) {
        outerInFrom.push(inFrom);
        inFrom = tableExpected;
        continue;
      }
      if (token.equals(")")) {
        inFrom = !outerInFrom.isEmpty() && outerInFrom.pop();
      } else if (BEFORE_TABLE.contains(token) || AFTER_FROM.contains(token)) {
        inFrom = BEFORE_TABLE.contains(token);
      } else if (tableExpected && !GENERATED_ALIAS.matcher(token).matches()) {
        tables.add(tokens.group().replaceAll("\\s*\\.\\s*", "."));
      }
      tableExpected = BEFORE_TABLE.contains(token) || (inFrom && token.equals(","));
    }
    return tables;
  }
}
