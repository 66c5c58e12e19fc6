package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.SourcesRead;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites rules that look one key of the row up in other tables as {@code key IN (a UNION ALL b)}.
 * The database can then list the user's keys first and fetch only their rows, where an OR of EXISTS
 * makes it test every row. That pays only when a statement would otherwise read the whole table.
 */
public final class KeySets {
  private KeySets() {}

  /** A rule that says no more than that a key is among the results of some uncorrelated selects. */
  private record KeySet(CheckedRule rule, Value key, List<Subquery.Select> selects) {
    boolean hasKeyOf(KeySet other) {
      return rule.entity() == other.rule.entity()
          && pathOf(key, rule).equals(pathOf(other.key, other.rule));
    }
  }

  /**
   * The same restriction with its key sets merged. An OR is merged whole, since IN helps only
   * outside one.
   */
  public static Restriction merge(Restriction restriction) {
    if (restriction instanceof Restriction.Junction all && all.isAnd()) {
      return Restriction.all(all.operands().stream().map(KeySets::merge));
    }
    List<KeySet> sets = new ArrayList<>();
    for (Restriction operand :
        restriction instanceof Restriction.Junction any ? any.operands() : List.of(restriction)) {
      KeySet set = operand instanceof Restriction.Checked checked ? keySet(checked.rule()) : null;
      if (set == null || !(sets.isEmpty() || set.hasKeyOf(sets.get(0)))) {
        return restriction;
      }
      sets.add(set);
    }
    return sets.isEmpty() ? restriction : merged(sets);
  }

  private static Restriction merged(List<KeySet> sets) {
    CheckedRule first = sets.get(0).rule();
    Subquery union =
        new Subquery(
            sets.stream()
                .flatMap(each -> each.selects().stream())
                .map(Subquery.Select::inUnionAll)
                .toList());
    // H2 runs a union under IN anew for each row, and one in a derived table only once.
    Source keys = new Source(null, union);
    Subquery set =
        union.selects().size() == 1
            ? union
            : new Subquery(
                Subquery.Select.of(
                    new Value.Column(keys, Subquery.columnName(0)), List.of(keys), Condition.TRUE));
    return new Restriction.Merged(
        new CheckedRule(
            first.entity(),
            first.root(),
            List.of(first.root()),
            new Condition.InQuery(List.of(sets.get(0).key()), set),
            first.uses()));
  }

  private static @Nullable KeySet keySet(CheckedRule rule) {
    Source root = rule.root();
    if (!rule.uses().readable().isEmpty()
        || !root.followed().isEmpty()
        || !root.attached().isEmpty()
        || !areInner(rule.from())) {
      return null;
    }
    Condition where = allOf(rule.from(), rule.where());
    List<Source> others = rule.from().stream().filter(source -> source != root).toList();
    if (!others.isEmpty()) {
      return decorrelated(rule, others, where);
    } else if (where instanceof Condition.InQuery in && in.values().size() == 1) {
      return ifUncorrelated(rule, in.values().get(0), in.query().selects());
    } else if (where instanceof Condition.Compare compare
        && compare.left() instanceof Value.Lookup lookup) {
      Condition test = new Condition.Compare(compare.operator(), lookup.result(), compare.right());
      return ifUncorrelated(
          rule,
          lookup.key(),
          List.of(
              Subquery.Select.of(new Value.Id(lookup.target()), List.of(lookup.target()), test)));
    } else if (where instanceof Condition.Exists exists && exists.query().selects().size() == 1) {
      Subquery.Select select = exists.query().selects().get(0);
      boolean plain = select.equals(Subquery.Select.of(Value.ONE, select.from(), select.where()));
      return plain && areInner(select.from())
          ? decorrelated(rule, select.from(), allOf(select.from(), select.where()))
          : null;
    }
    return null;
  }

  /** Finds the one equality that ties the other tables to the judged row. */
  private static @Nullable KeySet decorrelated(
      CheckedRule rule, List<Source> from, Condition where) {
    List<Condition> conditions = Condition.conjuncts(where).toList();
    for (Condition condition : conditions) {
      if (condition instanceof Condition.Compare tie
          && tie.operator().equals("=")
          && SourcesRead.of(tie).contains(rule.root())) {
        boolean keyIsLeft = !pathOf(tie.left(), rule).isEmpty();
        Condition rest =
            Condition.junction(
                true, conditions.stream().filter(other -> !other.equals(tie)).toList());
        return ifUncorrelated(
            rule,
            keyIsLeft ? tie.left() : tie.right(),
            List.of(Subquery.Select.crossing(keyIsLeft ? tie.right() : tie.left(), from, rest)));
      }
    }
    return null;
  }

  private static @Nullable KeySet ifUncorrelated(
      CheckedRule rule, Value key, List<Subquery.Select> selects) {
    return !pathOf(key, rule).isEmpty()
            && selects.stream().noneMatch(select -> SourcesRead.of(select).contains(rule.root()))
        ? new KeySet(rule, key, selects)
        : null;
  }

  /**
   * Empty unless the value is a reference or a number of the judged row. A union could change how
   * text compares.
   */
  private static String pathOf(Value key, CheckedRule rule) {
    if (key instanceof Value.Column column && column.source() == rule.root()) {
      AttributeInfo attribute = rule.entity().attribute(column.path());
      return attribute != null && attribute.type().is(ValueType.Kind.NUMBER) ? column.path() : "";
    }
    return key instanceof Value.ForeignKey reference && reference.source() == rule.root()
        ? reference.path()
        : key.equals(new Value.Id(rule.root())) ? "(id)" : "";
  }

  private static boolean areInner(List<Source> from) {
    return from.stream()
        .allMatch(
            source ->
                source.join() == Query.JoinKind.CROSS || source.join() == Query.JoinKind.INNER);
  }

  private static Condition allOf(List<Source> from, Condition where) {
    return Condition.junction(
        true, Stream.concat(from.stream().map(Source::on), Stream.of(where)).toList());
  }
}
