package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Writes {@code (a, b) IN (SELECT ...)} with EXISTS, for MariaDB, whose tuples may hold no
 * subquery.
 */
final class TupleIn {
  private TupleIn() {}

  /** Unless {@code positive}, it is unknown where a row might match but for nulls. */
  static Condition asExists(Condition.InQuery in, boolean positive) {
    Condition match = anyRow(in, (left, right) -> new Condition.Compare("=", left, right));
    if (positive) {
      return match;
    }
    Condition mayMatch =
        anyRow(
            in,
            (left, right) ->
                Condition.or(
                    new Condition.Compare("=", left, right),
                    Condition.isNull(left),
                    Condition.isNull(right)));
    return Condition.isTrue(
        Value.choice(
            List.of(
                new Value.When(match, Value.TRUE),
                new Value.When(Condition.not(mayMatch), Value.FALSE)),
            Value.NULL));
  }

  private static Condition anyRow(Condition.InQuery in, BiFunction<Value, Value, Condition> fits) {
    List<Condition> ways = new ArrayList<>();
    for (Subquery.Select written : in.query().selects()) {
      Subquery.Select select = isPlain(written) ? written : asDerived(written);
      List<Condition> all = new ArrayList<>(List.of(select.where()));
      IntStream.range(0, in.values().size())
          .forEach(i -> all.add(fits.apply(in.values().get(i), select.columns().get(i))));
      ways.add(
          new Condition.Exists(
              new Subquery(
                  Subquery.Select.of(Value.ONE, select.from(), Condition.junction(true, all)))));
    }
    return Condition.junction(false, ways);
  }

  private static boolean isPlain(Subquery.Select select) {
    return select.top() == null
        && select.groupBy().isEmpty()
        && select.having().equals(Condition.TRUE)
        && select.columns().stream()
            .allMatch(
                column ->
                    Value.isConstant(column)
                        || column instanceof Value.Column
                        || column instanceof Value.ForeignKey
                        || column instanceof Value.Id);
  }

  private static Subquery.Select asDerived(Subquery.Select select) {
    Source rows = new Source(null, new Subquery(select));
    return Subquery.Select.of(Value.ONE, List.of(rows), Condition.TRUE)
        .withColumns(
            IntStream.range(0, select.columns().size())
                .<Value>mapToObj(i -> new Value.Column(rows, Subquery.columnName(i)))
                .toList());
  }

  /** Whether it seeks one value in a column that holds ids, which H2 always indexes. */
  static boolean seeksKey(Condition.InQuery in) {
    return in.values().size() == 1 && holdsKeys(in.query(), 0);
  }

  private static boolean holdsKeys(Subquery query, int column) {
    return query.selects().stream()
        .allMatch(
            select ->
                select.top() == null
                    && select.groupBy().isEmpty()
                    && select.having().equals(Condition.TRUE)
                    && isKey(select.columns().get(column)));
  }

  private static boolean isKey(Value value) {
    if (value instanceof Value.Column column) {
      Subquery derived = column.source().derived();
      return derived != null
          && IntStream.range(0, derived.selects().get(0).columns().size())
              .anyMatch(i -> Subquery.columnName(i).equals(column.path()) && holdsKeys(derived, i));
    }
    return value instanceof Value.Id || value instanceof Value.ForeignKey;
  }
}
