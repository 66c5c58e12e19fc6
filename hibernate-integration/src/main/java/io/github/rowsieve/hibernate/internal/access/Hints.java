package io.github.rowsieve.hibernate.internal.access;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.internal.text.Names;
import java.util.List;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.jspecify.annotations.Nullable;

/** Reads RowSieve's hints, which travel at the start of a query's comment. */
public final class Hints {
  public static final String ALLOWED = "rowsieve:allowed";
  public static final String ALL = "rowsieve:all";
  public static final String UNCHECKED_SQL = "rowsieve:unchecked-sql";

  private static final List<String> KNOWN = List.of(ALL, ALLOWED, UNCHECKED_SQL);

  private Hints() {}

  /** The mode of a statement that has no keyword. */
  public static QueryMode mode(QueryOptions options, SessionAccess session) {
    return mode(options, session, null);
  }

  /** The same for a page's count, which takes the mode of the page where it has no hint. */
  public static QueryMode mode(
      QueryOptions options, SessionAccess session, @Nullable QueryMode page) {
    String hint = hint(options);
    return hint.equals(ALLOWED)
        ? QueryMode.ALLOWED
        : hint.equals(ALL) ? QueryMode.ALL : page != null ? page : session.mode();
  }

  public static boolean allowsUncheckedSql(ExecutionContext context) {
    return hint(context.getQueryOptions()).equals(UNCHECKED_SQL);
  }

  private static String hint(@Nullable QueryOptions options) {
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
