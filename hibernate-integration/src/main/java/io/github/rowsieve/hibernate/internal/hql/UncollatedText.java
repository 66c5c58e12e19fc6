package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.metamodel.mapping.JdbcMapping;

/**
 * Text that comes from literals and parameters alone. MariaDB gives it the collation of the column
 * that it meets, but converts it to a narrower character set, such as latin1, only if it is a
 * constant. So a CASE over literals or a derived table's column needs help.
 */
final class UncollatedText {
  /** The same text, which MariaDB converts to any character set, with ? for what that lacks. */
  static final String CONVERTIBLE = "json_unquote(json_quote(?))";

  /**
   * Takes a column and the text three times. It is null where the conversion would lose something.
   */
  static final String LIKE_COLUMN =
      "case when hex(convert(concat(left(?,0),%1$s) using utf8mb4))=hex(convert(? using utf8mb4)) then %1$s end"
          .formatted(CONVERTIBLE);

  private UncollatedText() {}

  static boolean needsHelp(Value value) {
    return !Value.isConstant(value) && is(value);
  }

  static boolean is(Value value) {
    if (value instanceof Value.Bound bound) {
      return bound.type().is(ValueType.Kind.STRING)
          && (!(bound.type().storage() instanceof JdbcMapping mapping)
              || mapping.getJdbcType().isString());
    }
    List<Value> sources = sources(value).stream().filter(each -> !each.equals(Value.NULL)).toList();
    return !sources.isEmpty() && sources.stream().allMatch(UncollatedText::is);
  }

  /** The values that lend this one their collation. */
  static List<Value> sources(Value value) {
    if (value instanceof Value.Case choice) {
      List<Value> results = new ArrayList<>(List.of(choice.otherwise()));
      choice.branches().forEach(branch -> results.add(branch.result()));
      return results;
    } else if (value instanceof Value.Call call) {
      return switch (call.function()) {
        case COALESCE, CONCAT -> call.arguments();
        case SUBSTRING, LOWER, UPPER -> call.arguments().subList(0, 1);
        default -> List.of();
      };
    } else if (value instanceof Value.Aggregate aggregate) {
      Value argument = aggregate.argument();
      return argument == null || aggregate.fold() == Value.Fold.COUNT
          ? List.of()
          : List.of(argument);
    } else if (value instanceof Value.Scalar scalar) {
      return selected(scalar.query(), 0);
    }
    return value instanceof Value.Column column ? selected(column) : List.of();
  }

  private static List<Value> selected(Value.Column column) {
    Subquery table = column.source().derived();
    return table == null
        ? List.of()
        : IntStream.range(0, table.selects().get(0).columns().size())
            .filter(index -> Subquery.columnName(index).equals(column.path()))
            .boxed()
            .flatMap(index -> selected(table, index).stream())
            .toList();
  }

  private static List<Value> selected(Subquery query, int index) {
    return query.selects().stream().map(select -> select.columns().get(index)).toList();
  }
}
