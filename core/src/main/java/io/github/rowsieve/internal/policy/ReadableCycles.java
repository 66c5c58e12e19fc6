package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds entities whose being readable depends on itself. */
final class ReadableCycles {
  private final Map<EntityInfo, Set<EntityInfo>> asks = new LinkedHashMap<>();
  private final Set<EntityInfo> done = new HashSet<>();

  void add(EntityInfo entity, Set<EntityInfo> targets) {
    if (!targets.isEmpty()) {
      asks.computeIfAbsent(entity, unused -> new LinkedHashSet<>()).addAll(targets);
    }
  }

  void report(Report report) {
    asks.keySet().forEach(entity -> visit(entity, new ArrayList<>(), report));
  }

  private void visit(EntityInfo entity, List<EntityInfo> path, Report report) {
    if (path.contains(entity)) {
      report.add(entity.name(), problem(path, entity));
    } else if (done.add(entity)) {
      path.add(entity);
      // A row of an entity is under the rules of its superclasses, and may be of a subclass.
      asks.forEach(
          (holder, targets) -> {
            if (holder.isA(entity) || entity.isA(holder)) {
              targets.forEach(target -> visit(target, path, report));
            }
          });
      path.remove(entity);
    }
  }

  static Problem problem(List<EntityInfo> path, EntityInfo again) {
    String cycle =
        path.subList(path.indexOf(again), path.size()).stream()
            .map(EntityInfo::name)
            .collect(Collectors.joining(" -> "));
    return new Problem(
        "READABLE goes round in a cycle: " + cycle + " -> " + again,
        "Write one of these rules out.");
  }
}
