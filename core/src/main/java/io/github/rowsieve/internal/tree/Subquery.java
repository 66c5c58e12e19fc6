package io.github.rowsieve.internal.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A checked subquery: one SELECT, or several under UNION. */
public record Subquery(List<Select> selects) {

  /** One SELECT. It has an order only with TOP, as nothing else in a rule depends on order. */
  public record Select(
      boolean unionAll,
      boolean distinct,
      List<Value> columns,
      List<Source> from,
      Condition where,
      List<Value> groupBy,
      Condition having,
      List<Order> orderBy,
      @Nullable Integer top,
      int skipped) {

    /** {@code SELECT value FROM sources WHERE condition}. */
    public static Select of(Value value, List<Source> from, Condition where) {
      return new Select(
          false, false, List.of(value), from, where, List.of(), Condition.TRUE, List.of(), null, 0);
    }

    /** The same where the sources' own ON conditions are part of WHERE, or have been dropped. */
    public static Select crossing(Value value, List<Source> from, Condition where) {
      return of(value, from.stream().map(Source::withoutOn).toList(), where);
    }

    public Select inUnionAll() {
      return new Select(
          true, distinct, columns, from, where, groupBy, having, orderBy, top, skipped);
    }

    public Select withColumns(List<Value> others) {
      return new Select(
          unionAll, distinct, others, from, where, groupBy, having, orderBy, top, skipped);
    }

    /** The form for EXISTS. */
    public Select anyRow() {
      return new Select(
          false, false, List.of(Value.ONE), from, where, groupBy, having, List.of(), null, 0);
    }

    /** The one row at an index in its order. */
    public Select onlyRow(int index) {
      return new Select(false, distinct, columns, from, where, groupBy, having, orderBy, 1, index);
    }
  }

  /** An item of ORDER BY. */
  public record Order(Value value, boolean descending) {}

  public Subquery(Select only) {
    this(List.of(only));
  }

  /** The name by which a derived table's column is read. */
  public static String columnName(int index) {
    return "c" + index;
  }
}
