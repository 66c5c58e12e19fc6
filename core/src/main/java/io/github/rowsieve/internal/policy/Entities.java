package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The entities that a policy may name, by class. */
final class Entities {
  private final List<EntityInfo> all;
  private final Map<Class<?>, List<EntityInfo>> byClass;

  Entities(Collection<EntityInfo> all) {
    this.all = List.copyOf(all);
    this.byClass = all.stream().collect(Collectors.groupingBy(EntityInfo::type));
  }

  Collection<EntityInfo> all() {
    return all;
  }

  /** An XML mapping can make several entities of one class. */
  List<EntityInfo> allOf(Class<?> type) {
    List<EntityInfo> entities = byClass.get(type);
    if (entities == null) {
      throw new Mistake(
          new Problem(type.getName() + " is not an entity of this persistence unit", ""));
    }
    return entities;
  }

  EntityInfo of(Class<?> type) {
    return EntityInfo.onlyOne(allOf(type));
  }

  static Problem noAttribute(EntityInfo entity, String path) {
    return new Problem(
        entity + " has no persistent attribute named '" + path + "'",
        Names.suggest(path, entity.fields()));
  }
}
