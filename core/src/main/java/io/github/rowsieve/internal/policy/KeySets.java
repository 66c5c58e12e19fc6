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
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites rules that look one key of the row up in other tables as {@code key IN (a UNION ALL b)}.
 * The database can then list the user's keys first and fetch only their rows, where an OR of EXISTS
 * makes it test every row. Which of the two is quicker depends on the statement and on the user.
 */
public final class KeySets {
  private KeySets() {}

  /**
   * A restriction as "the row's key is among the user's keys, and the rest".
   *
   * @param among the rule {@code key IN (the keys)}
   * @param probes one EXISTS for each select of the keys, tied to the row. Their OR says the same.
   * @param columns what each of those selects returns
   */
  public record Split(
      Value key,
      CheckedRule among,
      List<CheckedRule> probes,
      List<Value> columns,
      Restriction rest) {}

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
    List<KeySet> sets = keySets(restriction);
    return sets.isEmpty() ? restriction : new Restriction.Merged(merged(sets));
  }

  /** Takes out the first key set whose selects are plain. Null if there is none. */
  public static @Nullable Split split(Restriction restriction) {
    List<Restriction> parts =
        (restriction instanceof Restriction.Junction all && all.isAnd()
                ? all.operands().stream()
                : Stream.of(restriction))
            .flatMap(KeySets::conjuncts)
            .toList();
    for (Restriction part : parts) {
      List<KeySet> sets = keySets(part);
      List<Subquery.Select> selects = sets.stream().flatMap(set -> set.selects().stream()).toList();
      if (!sets.isEmpty() && selects.stream().allMatch(KeySets::isPlain)) {
        return new Split(
            sets.get(0).key(),
            merged(sets),
            sets.stream()
                .flatMap(set -> set.selects().stream().map(select -> probe(set, select)))
                .toList(),
            selects.stream().map(select -> select.columns().get(0)).toList(),
            Restriction.all(parts.stream().filter(other -> !other.equals(part))));
      }
    }
    return null;
  }

  /** A rule as the rules whose AND it is, so that conditions on the row stand apart from a link. */
  private static Stream<Restriction> conjuncts(Restriction restriction) {
    if (!(restriction instanceof Restriction.Checked checked)
        || !hasOnlyInnerJoins(checked.rule())) {
      return Stream.of(restriction);
    }
    CheckedRule rule = checked.rule();
    List<Source> others = rule.from().stream().filter(source -> source != rule.root()).toList();
    List<Restriction> parts = new ArrayList<>();
    List<Condition> joined = new ArrayList<>();
    for (Condition condition : Condition.conjuncts(allOf(rule.from(), rule.where())).toList()) {
      if (Collections.disjoint(SourcesRead.of(condition), others)) {
        parts.add(new Restriction.Merged(onRow(rule, condition)));
      } else {
        joined.add(condition);
      }
    }
    if (!others.isEmpty()) {
      Subquery.Select link =
          Subquery.Select.crossing(Value.ONE, others, Condition.junction(true, joined));
      parts.add(0, new Restriction.Merged(onRow(rule, new Condition.Exists(new Subquery(link)))));
    }
    return parts.stream();
  }

  /** The key sets whose OR a restriction is, if they all have one key; otherwise none. */
  private static List<KeySet> keySets(Restriction restriction) {
    List<KeySet> sets = new ArrayList<>();
    for (Restriction operand :
        restriction instanceof Restriction.Junction any && !any.isAnd()
            ? any.operands()
            : List.of(restriction)) {
      KeySet set =
          operand instanceof Restriction.Checked checked
              ? keySet(checked.rule())
              : operand instanceof Restriction.Merged part ? keySet(part.rule()) : null;
      if (set == null || !(sets.isEmpty() || set.hasKeyOf(sets.get(0)))) {
        return List.of();
      }
      sets.add(set);
    }
    return sets;
  }

  /** Whether a condition on its column may move into its WHERE. */
  private static boolean isPlain(Subquery.Select select) {
    Value column = select.columns().get(0);
    return select.top() == null
        && select.groupBy().isEmpty()
        && select.having().equals(Condition.TRUE)
        && (column instanceof Value.Column
            || column instanceof Value.ForeignKey
            || column instanceof Value.Id);
  }

  private static CheckedRule probe(KeySet set, Subquery.Select select) {
    Condition tie = new Condition.Compare("=", select.columns().get(0), set.key());
    return onRow(
        set.rule(),
        new Condition.Exists(
            new Subquery(
                Subquery.Select.of(Value.ONE, select.from(), Condition.and(tie, select.where())))));
  }

  private static CheckedRule onRow(CheckedRule rule, Condition where) {
    return new CheckedRule(rule.entity(), rule.root(), List.of(rule.root()), where, rule.uses());
  }

  private static CheckedRule merged(List<KeySet> sets) {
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
    return onRow(first, new Condition.InQuery(List.of(sets.get(0).key()), set));
  }

  private static boolean hasOnlyInnerJoins(CheckedRule rule) {
    return rule.uses().readable().isEmpty()
        && rule.root().followed().isEmpty()
        && rule.root().attached().isEmpty()
        && areInner(rule.from());
  }

  private static @Nullable KeySet keySet(CheckedRule rule) {
    Source root = rule.root();
    if (!hasOnlyInnerJoins(rule)) {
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
      return throughReference(
          rule,
          lookup,
          new Condition.Compare(compare.operator(), lookup.result(), compare.right()));
    } else if (where instanceof Condition.InElements in
        && in.value() instanceof Value.Lookup lookup) {
      return throughReference(
          rule, lookup, new Condition.InElements(lookup.result(), in.elements()));
    } else if (where instanceof Condition.Exists exists && exists.query().selects().size() == 1) {
      Subquery.Select select = exists.query().selects().get(0);
      boolean plain = select.equals(Subquery.Select.of(Value.ONE, select.from(), select.where()));
      return plain && areInner(select.from())
          ? decorrelated(rule, select.from(), allOf(select.from(), select.where()))
          : null;
    }
    return null;
  }

  private static @Nullable KeySet throughReference(
      CheckedRule rule, Value.Lookup lookup, Condition test) {
    return ifUncorrelated(
        rule,
        lookup.key(),
        List.of(Subquery.Select.of(new Value.Id(lookup.target()), List.of(lookup.target()), test)));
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
