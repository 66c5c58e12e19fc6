package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.internal.text.Names;
import java.util.List;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.jspecify.annotations.Nullable;

/** Reads RowSieve's hints, which travel at the start of a query's comment. */
final class Hints {
  private static final List<String> KNOWN =
      List.of(RowSieveHints.ALL, RowSieveHints.ALLOWED, RowSieveHints.UNCHECKED_SQL);

  private Hints() {}

  static @Nullable QueryMode mode(ExecutionContext context) {
    String hint = hint(context);
    return hint.equals(RowSieveHints.ALLOWED)
        ? QueryMode.ALLOWED
        : hint.equals(RowSieveHints.ALL) ? QueryMode.ALL : null;
  }

  static boolean allowsUncheckedSql(ExecutionContext context) {
    return hint(context).equals(RowSieveHints.UNCHECKED_SQL);
  }

  private static String hint(ExecutionContext context) {
    QueryOptions options = context.getQueryOptions();
    String comment = options == null ? null : options.getComment();
    if (comment == null || !comment.startsWith("rowsieve:")) {
      return "";
    }
    String hint = comment.split("\\s", 2)[0];
    if (!KNOWN.contains(hint)) {
      throw new IllegalArgumentException(
          "RowSieve has no hint '" + hint + "'. " + Names.suggest(hint, KNOWN));
    }
    return hint;
  }
}
