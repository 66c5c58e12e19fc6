package io.github.rowsieve.hibernate.internal.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;

/**
 * SQL in which each value has one numbered marker. A database takes two copies of a formula for the
 * same expression only if they have the same markers.
 */
public record SharedMarkers<P>(String sql, List<P> parameters) {
  /** Only grouping and DISTINCT need to match expressions, and MariaDB does not insist. */
  public static boolean areNeededIn(SqlText text, Dialect dialect) {
    return (dialect instanceof H2Dialect || dialect instanceof PostgreSQLDialect)
        && text.tokens().stream().anyMatch(token -> token.is("distinct") || token.is("group"));
  }

  /** Takes SQL with plain markers, and what they bind. */
  public static <P> SharedMarkers<P> of(
      SqlText text, List<P> bound, Function<P, Object> identity, Dialect dialect) {
    Map<Object, Integer> positions = new HashMap<>();
    List<P> parameters = new ArrayList<>();
    List<SqlText.Change> changes = new ArrayList<>();
    Iterator<P> next = bound.iterator();
    for (Token marker : text.markers()) {
      P parameter = next.next();
      Integer earlier = positions.putIfAbsent(identity.apply(parameter), parameters.size() + 1);
      if (earlier == null) {
        parameters.add(parameter);
      }
      int position = earlier != null ? earlier : parameters.size();
      // PostgreSQL's driver numbers the plain markers itself.
      changes.add(
          new SqlText.Change(
              marker.start(),
              marker.end(),
              dialect instanceof H2Dialect
                  ? "?" + position
                  : earlier != null ? "$" + position : "?"));
    }
    return new SharedMarkers<>(
        text.with(parameters.size() < bound.size() ? changes : List.of()), parameters);
  }
}
