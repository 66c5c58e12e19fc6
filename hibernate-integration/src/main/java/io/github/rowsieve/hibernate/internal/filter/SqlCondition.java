package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;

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

  /** The text with something in place of each parameter, by index. */
  String text(IntFunction<String> parameter) {
    StringBuilder out = new StringBuilder(texts.get(0));
    for (int i = 0; i < parameters.size(); i++) {
      out.append(parameter.apply(i)).append(texts.get(i + 1));
    }
    return out.toString();
  }
}
