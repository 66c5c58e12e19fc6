package io.github.rowsieve.hibernate.internal.value;

import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * The SQL type of arrays. H2 reads an untyped one as empty.
 *
 * @param like a query with no rows, whose column lends the elements its way of comparing
 */
public record ArrayType(String name, @Nullable String like) {
  public String rows(int count, String marker) {
    String rows =
        String.join(
            " union all ",
            Collections.nCopies(
                count, "select * from unnest(cast(" + marker + " as " + name + "))"));
    // H2 runs a union under IN anew for each row, and one in a derived table only once.
    return like == null ? rows : "select * from (" + rows + " union all " + like + ")";
  }
}
