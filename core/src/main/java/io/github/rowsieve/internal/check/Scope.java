package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The tables of one SELECT, or of the rule's head, and what may be written at the current place.
 */
final class Scope {
  final @Nullable Scope outer;

  /** What names may refer to. */
  final List<Table> tables = new ArrayList<>();

  /** What stands in FROM: a table's own source, or the view around it. */
  final List<Source> sources = new ArrayList<>();

  /** Fields of this scope's tables that were read outside any aggregate or GROUP BY item. */
  final List<Expr.Path> ungrouped = new ArrayList<>();

  /** The items of GROUP BY, by their printed text. */
  final Map<String, Operand> groupBy = new LinkedHashMap<>();

  UnaryOperator<Value> aroundAggregate = UnaryOperator.identity();
  boolean aggregatesAllowed;
  boolean inSelectList;
  int aggregateCount;

  /** Whether something in here reads a table of an outer scope. */
  boolean correlated;

  /** The source whose ON is being read, where joins that follow it are out of sight. */
  @Nullable Source joining;

  Scope(@Nullable Scope outer) {
    this.outer = outer;
  }

  /** A source under the names that qualify it. */
  static final class Table {
    final Source source;
    final List<String> aliases = new ArrayList<>();

    /** A derived table's columns by folded name. */
    final Map<String, Operand> columns = new LinkedHashMap<>();

    /** The views that it stands in, from the innermost. */
    final List<View> views = new ArrayList<>();

    /** Whether an outer join may miss its row. */
    final boolean optional;

    /**
     * Whether it is the judged row. Its paths become lookups, which keep the filter a plain
     * condition.
     */
    boolean judged;

    /** For a tabular section, the collection; the source is then its owner. */
    @Nullable AttributeInfo section;

    boolean holdsConstants;

    Table(Source source, boolean optional) {
      this.source = source;
      this.optional = optional;
    }

    boolean hasAlias(String name) {
      return aliases.stream().anyMatch(alias -> Names.same(alias, name));
    }
  }
}
