package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Entities, listed under the mapped tables that concern them. */
final class TableIndex {
  private final TableNames names;
  private final Map<String, List<Entry>> byKey = new HashMap<>();

  private record Entry(String table, EntityInfo entity) {}

  TableIndex(TableNames names) {
    this.names = names;
  }

  void add(String table, EntityInfo entity) {
    SqlName name = names.parse(table);
    if (name != null) {
      byKey.computeIfAbsent(name.key(), unused -> new ArrayList<>()).add(new Entry(table, entity));
    }
  }

  Set<EntityInfo> find(@Nullable SqlName name) {
    Set<EntityInfo> found = new LinkedHashSet<>();
    if (name != null) {
      byKey.getOrDefault(name.key(), List.of()).stream()
          .filter(entry -> names.mayMean(name, entry.table()))
          .forEach(entry -> found.add(entry.entity()));
    }
    return found;
  }
}
