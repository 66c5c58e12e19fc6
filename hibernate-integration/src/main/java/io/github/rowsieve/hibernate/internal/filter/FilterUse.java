package io.github.rowsieve.hibernate.internal.filter;

import java.util.List;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;

/**
 * A filter as one statement uses it: where its values start among the statement's, and how many
 * each parameter has. Equal uses render equal SQL, whoever the user is.
 */
public record FilterUse(CompiledFilter filter, int firstValue, List<Integer> sizes) {

  public FilterPredicate on(String alias) {
    return filter.predicate(alias, firstValue, sizes);
  }
}
