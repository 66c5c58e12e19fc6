package io.github.rowsieve.hibernate.internal.hql;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a checked rule as HQL, so that Hibernate's model and dialects produce its SQL. Only names
 * from the model, numbers and keywords reach the text; every other value becomes a parameter.
 */
public final class HqlWriter {
  /** The alias of the judged row. */
  public static final String ROOT = "r";

  private final HqlText text;
  private final Restriction.Checked checked;
  private final HqlExpressions expressions;
  private final Map<Source, String> aliases = new HashMap<>();

  /** One occurrence of a rule. READABLE makes more, which have aliases of their own. */
  public HqlWriter(HqlText text, Restriction.Checked checked) {
    this.text = text;
    this.checked = checked;
    this.expressions = new HqlExpressions(text, this);
  }

  /** A query that returns the rows of {@code entity} that the rule allows, perhaps repeatedly. */
  public String rule(EntityInfo entity) {
    String plain = asCondition(ROOT);
    return plain != null
        ? "select 1 from " + text.name(entity) + " " + ROOT + " where " + plain
        : joined(entity, ROOT);
  }

  /**
   * The rule as a condition on a row that stands in FROM already; null if it needs joins of its
   * own.
   */
  private @Nullable String asCondition(String alias) {
    CheckedRule rule = checked.rule();
    Source root = rule.root();
    if (!root.followed().isEmpty()
        || !root.attached().isEmpty()
        || !rule.from().stream()
            .allMatch(s -> s.join() == Query.JoinKind.CROSS || s.join() == Query.JoinKind.INNER)) {
      return null;
    }
    aliases.put(root, alias);
    // With inner joins only, the other tables move into a subquery, and the judged one is read
    // once.
    List<Source> others = rule.from().stream().filter(source -> source != root).toList();
    Condition all =
        Condition.junction(
            true,
            Stream.concat(rule.from().stream().map(Source::on), Stream.of(rule.where())).toList());
    return others.isEmpty()
        ? condition(all)
        : "exists(select 1" + from(others, this::table, false) + " where " + condition(all) + ")";
  }

  private String joined(EntityInfo entity, String alias) {
    CheckedRule rule = checked.rule();
    aliases.put(rule.root(), alias);
    return "select 1"
        + from(
            rule.from(), source -> source == rule.root() ? text.name(entity) : table(source), true)
        + " where "
        + condition(rule.where());
  }

  String readable(Condition.MayRead readable) {
    Source row = readable.target();
    EntityInfo entity = requireNonNull(row.entity());
    return "exists(select 1"
        + rowOf(row, readable.id())
        + " and "
        + restriction(checked.on(entity), entity, alias(row))
        + ")";
  }

  private String restriction(Restriction restriction, EntityInfo entity, String alias) {
    if (restriction instanceof Restriction.Junction junction && !junction.operands().isEmpty()) {
      return junction.operands().stream()
          .map(operand -> restriction(operand, entity, alias))
          .collect(Collectors.joining(junction.isAnd() ? " and " : " or ", "(", ")"));
    } else if (restriction instanceof Restriction.OfType ofType) {
      return text.typeIn(alias, ofType.types());
    } else if (restriction instanceof Restriction.Checked nested) {
      HqlWriter writer = new HqlWriter(text, nested);
      String plain = entity.isA(nested.rule().entity()) ? writer.asCondition(alias) : null;
      String again = text.newAlias();
      return plain != null
          ? plain
          : "exists("
              + writer.joined(nested.rule().entity(), again)
              + " and id("
              + again
              + ") = id("
              + alias
              + "))";
    }
    return condition(new Condition.Constant(restriction.equals(Restriction.NONE)));
  }

  /** The FROM and WHERE that find a row by its id. */
  String rowOf(Source row, Value id) {
    return " from "
        + table(row)
        + " "
        + alias(row)
        + " where "
        + expressions.value(new Value.Id(row))
        + " = "
        + expressions.value(id);
  }

  private String from(List<Source> sources, Function<Source, String> tables, boolean withOn) {
    StringBuilder out = new StringBuilder();
    for (Source source : sources) {
      String table = tables.apply(source) + " " + alias(source);
      out.append(
          out.isEmpty()
              ? " from " + table
              : join(source) + table + " on " + condition(withOn ? source.on() : Condition.TRUE));
      reached(source, out);
    }
    return out.toString();
  }

  private String join(Source source) {
    return switch (source.join()) {
      case LEFT -> " left join ";
      case RIGHT -> " right join ";
      case FULL -> text.fullJoin();
      default -> " join ";
    };
  }

  /** The joins that paths make from a source. */
  private void reached(Source source, StringBuilder out) {
    source
        .followed()
        .forEach(
            (path, target) -> {
              String joined = alias(source) + "." + path + " " + alias(target);
              out.append(
                  target.join() == Query.JoinKind.INNER
                      ? " join " + joined
                      : " left join " + joined + text.outerJoinEnding(source.entity(), path));
              reached(target, out);
            });
    for (Source row : source.attached()) {
      out.append(join(row) + table(row) + " " + alias(row) + " on " + condition(row.on()));
      reached(row, out);
    }
  }

  private String table(Source source) {
    Subquery derived = source.derived();
    return derived == null ? text.name(requireNonNull(source.entity())) : query(derived, true);
  }

  String query(Subquery query, boolean namesColumns) {
    StringBuilder out = new StringBuilder();
    for (Subquery.Select select : query.selects()) {
      if (!out.isEmpty()) {
        out.append(select.unionAll() ? " union all " : " union ");
      }
      String written = select(select, namesColumns);
      out.append(
          select.top() != null && query.selects().size() > 1 ? "(" + written + ")" : written);
    }
    return "(" + out + ")";
  }

  private String select(Subquery.Select select, boolean namesColumns) {
    StringBuilder out = new StringBuilder(select.distinct() ? "select distinct " : "select ");
    for (int i = 0; i < select.columns().size(); i++) {
      out.append(i == 0 ? "" : ", ").append(expressions.typed(select.columns().get(i)));
      // HQL would take a bare "select (x)" for a function call.
      out.append(namesColumns || select.from().isEmpty() ? " as " + Subquery.columnName(i) : "");
    }
    out.append(from(select.from(), this::table, true));
    if (!select.where().equals(Condition.TRUE)) {
      out.append(" where ").append(condition(select.where()));
    }
    if (!select.groupBy().isEmpty()) {
      out.append(" group by ").append(HqlText.list(select.groupBy(), expressions::value));
    }
    if (!select.having().equals(Condition.TRUE)) {
      out.append(" having ").append(condition(select.having()));
    }
    if (select.top() != null) {
      out.append(" order by ")
          .append(select.orderBy().isEmpty() ? "1" : HqlText.list(select.orderBy(), this::order));
      out.append(" limit ")
          .append(select.top())
          .append(select.skipped() == 0 ? "" : " offset " + select.skipped());
    }
    return out.toString();
  }

  /** NULL sorts lowest, as in 1C, on every database. */
  private String order(Subquery.Order order) {
    return expressions.value(order.value())
        + (order.descending() ? " desc nulls last" : " asc nulls first");
  }

  private String condition(Condition condition) {
    return expressions.condition(condition, true);
  }

  String alias(Source source) {
    return aliases.computeIfAbsent(source.original(), unused -> text.newAlias());
  }
}
