package io.github.rowsieve.internal.model;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.text.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds entities, attributes and enums by the names that rules use: Java names and 1C names. */
public final class Vocabulary {
  /** 1C's standard fields, which a rule may name in Russian with no declaration. */
  private static final Map<String, String> STANDARD_FIELDS =
      Map.ofEntries(
          Map.entry("код", "code"),
          Map.entry("наименование", "description"),
          Map.entry("этогруппа", "isFolder"),
          Map.entry("родитель", "parent"),
          Map.entry("владелец", "owner"),
          Map.entry("пометкаудаления", "deletionMark"),
          Map.entry("дата", "date"),
          Map.entry("номер", "number"),
          Map.entry("проведен", "posted"),
          Map.entry("период", "period"),
          Map.entry("регистратор", "recorder"),
          Map.entry("значение", "value"));

  private final Map<Class<?>, EntityInfo> entities = new LinkedHashMap<>();
  private final Map<String, List<EntityInfo>> entitiesByName = new HashMap<>();
  private final Map<EntityInfo, TableName> entityNames;
  private final IdentityHashMap<AttributeInfo, String> attributeNames;

  /** Takes the entities and the 1C names declared for them and their attributes. */
  public Vocabulary(
      Collection<EntityInfo> all,
      Map<EntityInfo, TableName> entityNames,
      IdentityHashMap<AttributeInfo, String> attributeNames) {
    this.entityNames = entityNames;
    this.attributeNames = attributeNames;
    for (EntityInfo entity : all) {
      entities.put(entity.type(), entity);
      namesOf(entity)
          .map(Names::fold)
          .distinct()
          .forEach(
              name ->
                  entitiesByName.computeIfAbsent(name, unused -> new ArrayList<>()).add(entity));
    }
  }

  public EntityInfo entity(Class<?> type) {
    return requireNonNull(entities.get(type));
  }

  public TableName tableName(EntityInfo entity) {
    return entityNames.getOrDefault(entity, new TableName(null, entity.name()));
  }

  /** The entities that answer to a name. One with no declared kind answers under any kind. */
  public List<EntityInfo> entities(@Nullable TableKind kind, String name) {
    return entitiesByName.getOrDefault(Names.fold(name), List.of()).stream()
        .filter(e -> kind == null || tableName(e).kind() == null || tableName(e).kind() == kind)
        .toList();
  }

  public List<String> entityNames() {
    return entities.values().stream().flatMap(this::namesOf).toList();
  }

  private Stream<String> namesOf(EntityInfo entity) {
    return Stream.of(entity.name(), tableName(entity).name());
  }

  /** Finds an attribute. An exact Java name wins over one that differs in letter case. */
  public @Nullable AttributeInfo attribute(List<AttributeInfo> attributes, String name) {
    String standard = STANDARD_FIELDS.getOrDefault(Names.fold(name), "");
    return Stream.<Predicate<AttributeInfo>>of(
            a -> a.name().equals(name),
            a -> Names.same(attributeNames.getOrDefault(a, ""), name),
            a -> Names.same(a.name(), name),
            a -> Names.same(a.name(), standard))
        .flatMap(match -> attributes.stream().filter(match))
        .findFirst()
        .orElse(null);
  }

  public List<String> attributeNames(List<AttributeInfo> attributes) {
    return attributes.stream()
        .flatMap(a -> Stream.of(a.name(), attributeNames.getOrDefault(a, a.name())))
        .toList();
  }

  /** The enums that attributes use. */
  public Set<Class<?>> enums() {
    return entities.values().stream()
        .flatMap(entity -> enumsIn(entity.attributes()))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static Stream<Class<?>> enumsIn(List<AttributeInfo> attributes) {
    return attributes.stream()
        .flatMap(
            a ->
                a.type().is(ValueType.Kind.ENUM)
                    ? Stream.<Class<?>>of(a.type().javaType())
                    : enumsIn(a.parts()));
  }
}
