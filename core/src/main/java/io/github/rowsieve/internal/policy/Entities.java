package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** The entities that a policy may name, by class. */
final class Entities {
  private final Map<Class<?>, EntityInfo> byClass = new LinkedHashMap<>();

  Entities(Collection<EntityInfo> all) {
    all.forEach(entity -> byClass.put(entity.type(), entity));
  }

  Collection<EntityInfo> all() {
    return byClass.values();
  }

  EntityInfo of(Class<?> type) {
    EntityInfo entity = byClass.get(type);
    if (entity == null) {
      throw new Mistake(
          new Problem(type.getName() + " is not an entity of this persistence unit", ""));
    }
    return entity;
  }

  static Problem noAttribute(EntityInfo entity, String path) {
    return new Problem(
        entity + " has no persistent attribute named '" + path + "'",
        Names.suggest(path, entity.fields()));
  }
}
