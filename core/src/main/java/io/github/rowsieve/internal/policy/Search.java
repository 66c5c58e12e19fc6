package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.SourcesRead;
import io.github.rowsieve.internal.tree.Value;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * The attributes by which a rule looks rows of one table up: those that must equal a parameter or
 * another table's column.
 *
 * @param ruleOn the entity that the rule restricts
 */
public record Search(EntityInfo ruleOn, EntityInfo entity, Set<String> paths) {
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

    Consumer<Value> note =
        value -> {
          if (value instanceof Value.Column column) {
            paths.computeIfAbsent(column.source(), unused -> new TreeSet<>()).add(column.path());
          } else if (value instanceof Value.ForeignKey key) {
            paths.computeIfAbsent(key.source(), unused -> new TreeSet<>()).add(key.path());
          }
        };
    for (Condition condition : SourcesRead.conditionsOf(rule)) {
      if (condition instanceof Condition.Compare compare && compare.operator().equals("=")) {
        if (Value.literalOf(compare.left()) == null && Value.literalOf(compare.right()) == null) {
          note.accept(compare.left());
          note.accept(compare.right());
        }
      } else if (condition instanceof Condition.InElements in) {
        note.accept(in.value());
      } else if (condition instanceof Condition.InQuery in) {
        in.values().forEach(note);
      }
    }
    paths.forEach(
        (source, attributes) -> {
          EntityInfo entity = source.entity();
          if (entity != null) {
            searches.add(new Search(rule.entity(), entity, attributes));
          }
        });
  }
}
