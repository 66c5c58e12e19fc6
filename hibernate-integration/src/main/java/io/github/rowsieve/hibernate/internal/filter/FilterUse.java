package io.github.rowsieve.hibernate.internal.filter;

import java.util.Collections;
import java.util.List;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A filter as one statement uses it: where its values start among the statement's, and how many
 * each parameter has. Equal uses render equal SQL, whoever the user is.
 */
public record FilterUse(CompiledFilter filter, int firstValue, List<Markers> sizes) {

  /** How many markers a parameter has, and their SQL type if each is an array. */
  record Markers(int count, @Nullable ArrayType arrayType) {
    String sql(String marker) {
      return arrayType == null
          ? String.join(",", Collections.nCopies(count, marker))
          : arrayType.rows(count, marker);
    }
  }

  /**
   * The SQL type of arrays. H2 reads an untyped one as empty.
   *
   * @param like a query with no rows, whose column lends the elements its way of comparing
   */
  record ArrayType(String name, @Nullable String like) {
    private String rows(int count, String marker) {
      String rows =
          String.join(
              " union all ",
              Collections.nCopies(
                  count, "select * from unnest(cast(" + marker + " as " + name + "))"));
      // H2 runs a union under IN anew for each row, and one in a derived table only once.
      return like == null ? rows : "select * from (" + rows + " union all " + like + ")";
    }
  }

  public FilterPredicate on(String alias) {
    return filter.predicate(alias, firstValue, sizes);
  }
}
