package io.github.rowsieve.hibernate.internal.filter;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Writes a checked rule as HQL, so that Hibernate's model and dialects produce its SQL. Only names
 * from the model, numbers and keywords reach the text; every other value becomes a parameter.
 */
final class HqlWriter {
  /** The alias of the judged row. */
  static final String ROOT = "r";

  private final Model model;
  private final Map<Source, String> aliases = new HashMap<>();
  private final List<Value.Bound> parameters = new ArrayList<>();

  HqlWriter(Model model) {
    this.model = model;
  }

  /** The parameter {@code :pN} is item N. */
  List<Value.Bound> parameters() {
    return parameters;
  }

  /** A query that returns the rows of {@code entity} that the rule allows, perhaps repeatedly. */
  String rule(CheckedRule rule, EntityInfo entity) {
    Source root = rule.root();
    aliases.put(root, ROOT);
    Function<Source, String> tables = source -> source == root ? name(entity) : table(source);
    List<Source> others = rule.from().stream().filter(source -> source != root).toList();
    boolean onlyInner =
        rule.from().stream()
            .allMatch(s -> s.join() == Query.JoinKind.CROSS || s.join() == Query.JoinKind.INNER);
    if (others.isEmpty() || !onlyInner || !root.followed().isEmpty()) {
      return "select 1"
          + from(rule.from(), tables, true)
          + " where "
          + condition(rule.where(), true);
    }
    // With inner joins only, the other tables move into a subquery, and the judged one is read
    // once.
    Condition all =
        Condition.junction(
            true,
            Stream.concat(rule.from().stream().map(Source::on), Stream.of(rule.where())).toList());
    return "select 1 from "
        + name(entity)
        + " "
        + ROOT
        + " where exists(select 1"
        + from(others, tables, false)
        + " where "
        + condition(all, true)
        + ")";
  }

  String ofType(EntityInfo entity, List<EntityInfo> types) {
    return "select 1 from "
        + name(entity)
        + " "
        + ROOT
        + " where type("
        + ROOT
        + ") in ("
        + list(types, this::name)
        + ")";
  }

  private String from(List<Source> sources, Function<Source, String> tables, boolean withOn) {
    StringBuilder out = new StringBuilder();
    for (Source source : sources) {
      String table = tables.apply(source) + " " + alias(source);
      if (out.isEmpty()) {
        out.append(" from ").append(table);
      } else {
        out.append(
            switch (source.join()) {
              case LEFT -> " left join ";
              case RIGHT -> " right join ";
              case FULL -> " full join ";
              default -> " join ";
            });
        out.append(table)
            .append(" on ")
            .append(condition(withOn ? source.on() : Condition.TRUE, true));
      }
      followed(source, out);
    }
    return out.toString();
  }

  private void followed(Source source, StringBuilder out) {
    source
        .followed()
        .forEach(
            (path, target) -> {
              out.append(" left join ")
                  .append(alias(source))
                  .append('.')
                  .append(path)
                  .append(' ')
                  .append(alias(target));
              followed(target, out);
            });
  }

  private String table(Source source) {
    Subquery derived = source.derived();
    return derived == null ? name(requireNonNull(source.entity())) : query(derived, true);
  }

  private String query(Subquery query, boolean namesColumns) {
    StringBuilder out = new StringBuilder();
    for (Subquery.Select select : query.selects()) {
      if (!out.isEmpty()) {
        out.append(select.unionAll() ? " union all " : " union ");
      }
      String text = select(select, namesColumns);
      out.append(select.top() != null && query.selects().size() > 1 ? "(" + text + ")" : text);
    }
    return "(" + out + ")";
  }

  private String select(Subquery.Select select, boolean namesColumns) {
    StringBuilder out = new StringBuilder(select.distinct() ? "select distinct " : "select ");
    for (int i = 0; i < select.columns().size(); i++) {
      out.append(i == 0 ? "" : ", ").append(value(select.columns().get(i)));
      out.append(namesColumns ? " as " + Subquery.columnName(i) : "");
    }
    out.append(from(select.from(), this::table, true));
    if (!select.where().equals(Condition.TRUE)) {
      out.append(" where ").append(condition(select.where(), true));
    }
    if (!select.groupBy().isEmpty()) {
      out.append(" group by ").append(list(select.groupBy(), this::value));
    }
    if (!select.having().equals(Condition.TRUE)) {
      out.append(" having ").append(condition(select.having(), true));
    }
    if (select.top() != null) {
      out.append(" order by ")
          .append(select.orderBy().isEmpty() ? "1" : list(select.orderBy(), this::order));
      out.append(" limit ").append(select.top());
    }
    return out.toString();
  }

  /** NULL sorts lowest, as in 1C, on every database. */
  private String order(Subquery.Order order) {
    return value(order.value()) + (order.descending() ? " desc nulls last" : " asc nulls first");
  }

  /** Where {@code positive}, unknown and false have the same effect, which allows simpler SQL. */
  private String condition(Condition condition, boolean positive) {
    if (condition instanceof Condition.Constant constant) {
      return constant.holds() ? "1 = 1" : "1 = 0";
    } else if (condition instanceof Condition.Junction junction) {
      return junction.operands().stream()
          .map(operand -> condition(operand, positive))
          .collect(joining(junction.isAnd() ? " and " : " or ", "(", ")"));
    } else if (condition instanceof Condition.Not not) {
      return "not (" + condition(not.operand(), false) + ")";
    } else if (condition instanceof Condition.Compare compare) {
      return compare(compare, positive);
    } else if (condition instanceof Condition.IsNull isNull) {
      return value(isNull.value()) + " is null";
    } else if (condition instanceof Condition.Like like) {
      Character escape = like.escape();
      String quoted =
          escape == null ? "" : " escape '" + escape.toString().replace("'", "''") + "'";
      return value(like.value()) + " like " + value(like.pattern()) + quoted;
    } else if (condition instanceof Condition.InElements in) {
      return value(in.value()) + " in (" + value(in.elements()) + ")";
    } else if (condition instanceof Condition.InQuery in) {
      String values = list(in.values(), this::value);
      return (in.values().size() == 1 ? values : "(" + values + ")")
          + " in "
          + query(in.query(), false);
    }
    return "exists" + query(((Condition.Exists) condition).query(), false);
  }

  private String compare(Condition.Compare compare, boolean positive) {
    String operator = compare.operator();
    if (compare.left().equals(Value.NULL) || compare.right().equals(Value.NULL)) {
      return "nullif(1, 1) = 1";
    } else if (positive && compare.left() instanceof Value.Lookup lookup) {
      // EXISTS, unlike a scalar subquery, lets the database start from the other table's index.
      return "exists(select 1"
          + rowOf(lookup)
          + " and "
          + compare(new Condition.Compare(operator, lookup.result(), compare.right()), true)
          + ")";
    } else if (positive && compare.right() instanceof Value.Lookup lookup) {
      return "exists(select 1"
          + rowOf(lookup)
          + " and "
          + compare(new Condition.Compare(operator, compare.left(), lookup.result()), true)
          + ")";
    }
    return value(compare.left()) + " " + operator + " " + value(compare.right());
  }

  private String rowOf(Value.Lookup lookup) {
    return " from "
        + table(lookup.target())
        + " "
        + alias(lookup.target())
        + " where "
        + value(new Value.Id(lookup.target()))
        + " = "
        + value(lookup.key());
  }

  private String value(Value value) {
    if (value instanceof Value.Column column) {
      return alias(column.source()) + (column.path().isEmpty() ? "" : "." + column.path());
    } else if (value instanceof Value.ForeignKey key) {
      return "fk(" + alias(key.source()) + "." + key.path() + ")";
    } else if (value instanceof Value.Id id) {
      return "id(" + alias(id.source()) + ")";
    } else if (value instanceof Value.Lookup lookup) {
      return "(select " + value(lookup.result()) + rowOf(lookup) + ")";
    } else if (value instanceof Value.Literal literal) {
      return literal.value() instanceof BigDecimal number
          ? number(number)
          : String.valueOf(literal.value());
    } else if (value instanceof Value.Bound bound) {
      parameters.add(bound);
      String marker = ":p" + (parameters.size() - 1);
      // Beside a date column, PostgreSQL would take an uncast time for a date and drop its hours.
      return bound.type().equals(ValueType.DATE) && !(bound.argument() instanceof Argument.Elements)
          ? "cast(" + marker + " as LocalDateTime)"
          : marker;
    } else if (value instanceof Value.Arithmetic arithmetic) {
      // 1C divides decimals, even where both sides are whole.
      String operator =
          arithmetic.operator().equals("/") ? "* 1.000000bd /" : arithmetic.operator();
      return "("
          + value(arithmetic.left())
          + " "
          + operator
          + " "
          + value(arithmetic.right())
          + ")";
    } else if (value instanceof Value.Call call) {
      return call(call);
    } else if (value instanceof Value.Aggregate aggregate) {
      Value argument = aggregate.argument();
      return word(aggregate.fold())
          + "("
          + (aggregate.distinct() ? "distinct " : "")
          + (argument == null ? "*" : value(argument))
          + ")";
    } else if (value instanceof Value.Case choice) {
      return choice.branches().stream()
          .map(
              when ->
                  " when " + condition(when.condition(), true) + " then " + value(when.result()))
          .collect(
              joining(
                  "",
                  "case",
                  choice.otherwise().equals(Value.NULL)
                      ? " end"
                      : " else " + value(choice.otherwise()) + " end"));
    } else if (value instanceof Value.Rounded rounded) {
      return "round(" + value(rounded.value()) + ", " + rounded.scale() + ")";
    } else if (value instanceof Value.Prefix prefix) {
      return "substring(" + value(prefix.value()) + ", 1, " + prefix.length() + ")";
    }
    return query(((Value.Scalar) value).query(), false);
  }

  private String call(Value.Call call) {
    List<String> arguments = call.arguments().stream().map(this::value).toList();
    String unit = call.unit() == null ? "" : word(call.unit());
    return switch (call.function()) {
      case COALESCE, CONCAT -> word(call.function()) + "(" + String.join(", ", arguments) + ")";
      case DATE_PART -> {
        String part = "extract(" + unit + " from " + arguments.get(0) + ")";
        yield call.unit() == Value.Unit.SECOND ? "floor(" + part + ")" : part;
      }
      case START_OF_PERIOD -> "trunc(" + arguments.get(0) + ", " + unit + ")";
      case DATE_ADD ->
          "timestampadd(" + unit + ", " + arguments.get(1) + ", " + arguments.get(0) + ")";
    };
  }

  private static String number(BigDecimal number) {
    return number.toPlainString() + (number.scale() == 0 && number.precision() <= 9 ? "" : "bd");
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static <T> String list(List<T> items, Function<T, String> writer) {
    return items.stream().map(writer).collect(joining(", "));
  }

  private String name(EntityInfo entity) {
    return model.persister(entity).getEntityName();
  }

  private String alias(Source source) {
    return aliases.computeIfAbsent(source, unused -> "s" + aliases.size());
  }
}
