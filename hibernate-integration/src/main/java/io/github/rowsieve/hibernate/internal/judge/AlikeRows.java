package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.PlainColumns;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.policy.Restriction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.hibernate.engine.spi.EntityKey;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a flush that were written with the same values in every column that their rule reads.
 * They share one verdict, so the database is asked about the first of them alone.
 */
final class AlikeRows {
  private final Model model;
  private final Map<CheckGroup, Optional<List<String>>> fields = new HashMap<>();
  private final Map<List<@Nullable Object>, Group> byValues = new HashMap<>();
  private final Map<EntityKey, List<Group>> byFirst = new HashMap<>();

  private final Set<EntityKey> dropped = new HashSet<>();

  private record Group(
      CheckGroup batch, List<@Nullable Object> values, EntityKey first, List<EntityKey> others) {}

  AlikeRows(Model model) {
    this.model = model;
  }

  /** Whether an earlier row stands for this one. Otherwise this one stands for later ones. */
  boolean follows(EntityKey key, RowState row, CheckGroup batch, CompiledFilter filter) {
    dropped.remove(key);
    List<String> read =
        fields.computeIfAbsent(batch, unused -> fieldsRead(batch, filter)).orElse(null);
    if (read == null) {
      return false;
    }
    List<@Nullable Object> values = new ArrayList<>(read.size() + 1);
    values.add(batch);
    for (String field : read) {
      Object value = row.value(field, model.plainColumns());
      if (!isExact(value)) {
        return false;
      }
      values.add(value);
    }
    Group group = byValues.get(values);
    if (group == null) {
      group = new Group(batch, values, key, new ArrayList<>());
      byValues.put(values, group);
      byFirst.computeIfAbsent(key, unused -> new ArrayList<>(1)).add(group);
    }
    return !group.first().equals(key) && group.others().add(key);
  }

  private static boolean isExact(@Nullable Object value) {
    return value == null
        || value instanceof Long
        || value instanceof Integer
        || value instanceof String
        || value instanceof UUID
        || value instanceof Boolean
        || value instanceof Enum<?>;
  }

  /**
   * Empty unless the filter's SQL reads nothing of the row but the plain columns of these fields.
   */
  private Optional<List<String>> fieldsRead(CheckGroup batch, CompiledFilter filter) {
    List<String> read = Restriction.fields(filter.restriction()).distinct().toList();
    Set<String> columns = new HashSet<>();
    for (String field : read) {
      PlainColumns.Plain plain = model.plainColumns().find(batch.entity(), field);
      if (plain == null) {
        return Optional.empty();
      }
      columns.add(SqlName.keyOf(plain.column().getSelectionExpression()));
    }
    return columns.containsAll(filter.columns()) ? Optional.of(read) : Optional.empty();
  }

  /** Takes a row that is changed again or deleted, and hands back those that it stood for. */
  void release(EntityKey first, BiConsumer<EntityKey, CheckGroup> others) {
    for (Group group : Objects.requireNonNullElse(byFirst.remove(first), List.<Group>of())) {
      byValues.remove(group.values());
      group.others().stream()
          .filter(key -> !dropped.contains(key))
          .forEach(key -> others.accept(key, group.batch()));
    }
  }

  /** Takes a row that is deleted, and so needs no check. */
  void drop(EntityKey key) {
    dropped.add(key);
  }
}
