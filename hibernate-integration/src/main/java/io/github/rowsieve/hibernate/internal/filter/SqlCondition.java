package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.hibernate.dialect.Dialect;
import org.jspecify.annotations.Nullable;

/**
 * A SQL condition on the table {@code {alias}}, cut at its parameters.
 *
 * @param texts the text before each parameter, and last the text after them all
 * @param tables the tables that it reads
 */
record SqlCondition(List<String> texts, List<FilterParameter> parameters, Set<String> tables) {
  static final String ALIAS = "{alias}";

  static SqlCondition of(String sql) {
    return new SqlCondition(List.of(sql), List.of(), Set.of());
  }

  static SqlCondition join(List<SqlCondition> fragments, String operator) {
    List<String> texts = new ArrayList<>();
    List<FilterParameter> parameters = new ArrayList<>();
    Set<String> tables = new HashSet<>();
    String open = "(";
    for (SqlCondition fragment : fragments) {
      texts.add(open + fragment.texts.get(0));
      texts.addAll(fragment.texts.subList(1, fragment.texts.size()));
      open = texts.remove(texts.size() - 1) + operator;
      parameters.addAll(fragment.parameters);
      tables.addAll(fragment.tables);
    }
    texts.add(open.substring(0, open.length() - operator.length()) + ")");
    return new SqlCondition(texts, parameters, tables);
  }

  SqlCondition between(String before, String after) {
    List<String> all = new ArrayList<>(texts);
    all.set(0, before + all.get(0));
    all.set(all.size() - 1, all.get(all.size() - 1) + after);
    return new SqlCondition(all, parameters, tables);
  }

  /** A subquery, with the text before its opening bracket and after its closing one. */
  record Subquery(String before, SqlCondition select, String after) {}

  /** Its first subquery; null if there is none, or a parameter stands outside it. */
  @Nullable Subquery subquery(Dialect dialect) {
    int open = texts.get(0).indexOf("(select ");
    String whole = text(i -> "?");
    int last = texts.size() - 1;
    int rest = open < 0 ? 0 : whole.length() - new SqlText(whole, dialect).endOfBracket(open);
    if (open < 0 || rest > texts.get(last).length()) {
      return null;
    }
    List<String> inside = new ArrayList<>(texts);
    inside.set(last, inside.get(last).substring(0, inside.get(last).length() - rest));
    inside.set(0, inside.get(0).substring(open + 1));
    return new Subquery(
        whole.substring(0, open),
        new SqlCondition(inside, parameters, tables),
        whole.substring(whole.length() - rest + 1));
  }

  /** In lower case, the columns after each alias that ends as a pattern says. */
  Set<String> columnsOf(String alias) {
    return SqlName.columnsAfter(alias, text(i -> "?")).collect(Collectors.toSet());
  }

  boolean hasInQuery() {
    return texts.stream().anyMatch(text -> text.contains(" in (select "));
  }

  /** The text with something in place of each parameter, by index. */
  String text(IntFunction<String> parameter) {
    StringBuilder out = new StringBuilder(texts.get(0));
    for (int i = 0; i < parameters.size(); i++) {
      out.append(parameter.apply(i)).append(texts.get(i + 1));
    }
    return out.toString();
  }
}
