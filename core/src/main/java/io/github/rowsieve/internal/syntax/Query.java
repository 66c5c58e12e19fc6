package io.github.rowsieve.internal.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A subquery as written: one SELECT, or several under UNION. */
public record Query(int at, List<Select> selects, List<Order> orderBy) {

  /** One SELECT. {@code unionAll} says how it is joined to the one before. */
  public record Select(
      int at,
      boolean unionAll,
      boolean distinct,
      @Nullable Integer top,
      List<Column> columns,
      List<From> from,
      @Nullable Expr where,
      List<Expr> groupBy,
      @Nullable Expr having) {}

  /** An item of the select list. */
  public record Column(Expr value, Expr.@Nullable Word alias) {}

  /** An item of ORDER BY. */
  public record Order(Expr value, boolean descending) {}

  /**
   * A table or a derived table, and how it joins those before it.
   *
   * @param nested the joins that stand between it and its ON, and are made first
   */
  public record From(
      int at,
      JoinKind join,
      Expr.@Nullable Path table,
      @Nullable Query derived,
      Expr.@Nullable Word alias,
      List<From> nested,
      @Nullable Expr on) {}

  /** CROSS also stands for the first source and for a comma. */
  public enum JoinKind {
    CROSS,
    INNER,
    LEFT,
    RIGHT,
    FULL
  }
}
