package io.github.rowsieve.hibernate.internal.statement;

import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.sql.ast.tree.from.NamedTableReference;

/**
 * What a statement's SQL reads. The text is the ground truth: Hibernate's tree hides formulas and
 * whatever a function renders for itself.
 */
final class SqlText {
  private static final String NAME = "(?:\"[^\"]+\"|`[^`]+`|\\[[^]]+]|[\\p{L}_][\\p{L}\\w$#]*+)";
  private static final String DOTTED = NAME + "(?:\\." + NAME + ")*+";
  private static final Pattern LITERAL = Pattern.compile("'[^']*+'");
  private static final Pattern COLUMN = Pattern.compile("([\\p{L}\\w]++)\\.(" + NAME + ")");
  private static final Pattern TABLE =
      Pattern.compile(
          "(?i)\\b(?:from|join|into|update|table|using|only)\\b[\\s(]*+(?=("
              + DOTTED
              + "))|,\\s*+(?=("
              + DOTTED
              + ")\\s++(?!from\\b)"
              + NAME
              + ")");
  private static final Pattern GENERATED_ALIAS = Pattern.compile("[^.]*\\d_\\d+\\..*");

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

  /** The tables that are named, apart from those that the guard has found in the tree. */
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
    return TABLE
        .matcher(rest)
        .results()
        .map(match -> Objects.requireNonNullElse(match.group(1), match.group(2)))
        .filter(name -> !GENERATED_ALIAS.matcher(name).matches())
        .collect(Collectors.toSet());
  }
}
