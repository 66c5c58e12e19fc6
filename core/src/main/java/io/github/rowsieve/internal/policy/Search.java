package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.SourcesRead;
import io.github.rowsieve.internal.tree.Value;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The attributes by which a rule looks rows of one table up: those that must equal a parameter or
 * another table's column.
 *
 * @param ruleOn the entity that the rule restricts
 * @param fixed those that must equal a literal, which need no index but may lead one
 */
public record Search(EntityInfo ruleOn, EntityInfo entity, Set<String> paths, Set<String> fixed) {
  /** The searches of all rules, in each branch that start-up could check. */
  public static Set<Search> of(CheckedPolicy policy) {
    Set<Search> searches = new LinkedHashSet<>();
    for (EntityInfo entity : policy.vocabulary().entities()) {
      policy.declaredOn(entity).stream()
          .flatMap(rule -> rule.soundOutcomes().stream())
          .distinct()
          .forEach(rule -> addAll(rule, searches));
    }
    return searches;
  }

  private static void addAll(CheckedRule rule, Set<Search> searches) {
    Map<Source, Set<String>> paths = new LinkedHashMap<>();

    Map<Source, Set<String>> fixed = new HashMap<>();
    for (Condition condition : SourcesRead.conditionsOf(rule)) {
      if (condition instanceof Condition.Compare compare && compare.operator().equals("=")) {
        boolean withLiteral =
            Value.literalOf(compare.left()) != null || Value.literalOf(compare.right()) != null;
        note(compare.left(), withLiteral ? fixed : paths);
        note(compare.right(), withLiteral ? fixed : paths);
      } else if (condition instanceof Condition.InElements in) {
        note(in.value(), paths);
      } else if (condition instanceof Condition.InHierarchy in) {
        note(in.id(), paths);
        note(new Value.ForeignKey(in.node(), in.parent()), paths);
      } else if (condition instanceof Condition.InQuery in) {
        in.values().forEach(value -> note(value, paths));
      }
    }
    paths.forEach(
        (source, attributes) -> {
          EntityInfo entity = source.entity();
          if (entity != null) {
            searches.add(
                new Search(
                    rule.entity(), entity, attributes, fixed.getOrDefault(source, Set.of())));
          }
        });
  }

  private static void note(Value value, Map<Source, Set<String>> paths) {
    if (value instanceof Value.Column column) {
      paths.computeIfAbsent(column.source(), unused -> new TreeSet<>()).add(column.path());
    } else if (value instanceof Value.ForeignKey key) {
      paths.computeIfAbsent(key.source(), unused -> new TreeSet<>()).add(key.path());
    }
  }
}
