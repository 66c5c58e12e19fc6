package io.github.rowsieve.internal.policy;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.rights.RoleDocument;
import io.github.rowsieve.internal.text.Names;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * What a role with rights on new objects withholds or restricts on objects that match no entity.
 * One of those may be an entity after all, which must not then count as a new object.
 */
final class LostExceptions {
  private final Vocabulary vocabulary;
  private final Map<Right, Set<String>> names = new EnumMap<>(Right.class);

  LostExceptions(Vocabulary vocabulary) {
    this.vocabulary = vocabulary;
  }

  void add(RoleDocument.Entry entry, Right right) {
    if (!right.isInteractive() && (!entry.granted() || !entry.limits().isEmpty())) {
      String name = entry.object().substring(entry.object().lastIndexOf('.') + 1);
      names.computeIfAbsent(right, unused -> new HashSet<>()).add(name);
    }
  }

  /** Takes the entities that some role file names, whose 1C names are thereby known. */
  boolean mayConcern(EntityInfo entity, Right right, Set<EntityInfo> matched) {
    Set<String> lost = names.getOrDefault(right, Set.of());
    for (EntityInfo level = entity; level != null; level = level.parent()) {
      String own = vocabulary.tableName(level).name();
      if (matched.contains(level)) {
        return lost.stream().anyMatch(name -> Names.same(name, own));
      } else if (vocabulary.hasOneCName(level)) {
        return lost.stream().anyMatch(name -> Names.isSlipFor(name, own));
      }
    }
    return !lost.isEmpty();
  }
}
