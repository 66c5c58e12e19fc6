package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.rights.RoleDocument;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the entity that an object of the role files stands for. */
final class ObjectMatcher {
  private final Vocabulary vocabulary;
  private final Report report;
  private final Map<EntityInfo, TableName> matched = new HashMap<>();
  private final Set<String> unmatched = new TreeSet<>();

  ObjectMatcher(Vocabulary vocabulary, Report report) {
    this.vocabulary = vocabulary;
    this.report = report;
  }

  /**
   * Null for what is no table, such as a report or an attribute, and for a table with no entity.
   */
  @Nullable EntityInfo match(RoleDocument.Entry entry) {
    TableName table = entry.table();
    if (table.kind() == null && !entry.right().isInteractive()) {
      // Only tables have rights on data, so this kind is misspelt or unknown.
      unmatched.add(entry.object());
    }
    if (table.kind() == null || table.name().contains(".")) {
      return null;
    }
    List<EntityInfo> candidates = vocabulary.entities(table.kind(), table.name());
    List<EntityInfo> declared =
        candidates.stream()
            .filter(
                entity ->
                    vocabulary.hasOneCName(entity)
                        && Names.same(vocabulary.tableName(entity).name(), table.name()))
            .toList();
    List<EntityInfo> found = declared.isEmpty() ? candidates : declared;
    if (found.isEmpty()) {
      unmatched.add(entry.object());
      return null;
    } else if (found.size() > 1) {
      report.add(
          entry.object(),
          new Problem(
              "it may mean any of " + found, "Give each entity its own @OneCName, with its kind."));
    }
    EntityInfo entity = found.get(0);
    TableName earlier = matched.computeIfAbsent(entity, unused -> table);
    if (earlier.kind() != table.kind() || !Names.same(earlier.name(), table.name())) {
      report.add(
          entity.name(),
          new Problem(
              "the role files name it both as "
                  + earlier.full(false)
                  + " and as "
                  + table.full(false),
              "Say which it is with @OneCName(\"Kind.Name\")."));
    }
    return entity;
  }

  /** The entities that some role file names. */
  Set<EntityInfo> matched() {
    return matched.keySet();
  }

  Set<String> unmatched() {
    return unmatched;
  }
}
