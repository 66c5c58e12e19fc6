package io.github.rowsieve.internal.model;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.text.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds entities, attributes and enums by the names that rules use: Java names and 1C names. */
public final class Vocabulary {

  private final Map<Class<?>, List<EntityInfo>> entitiesByClass = new HashMap<>();
  private final List<EntityInfo> all;
  private final Map<String, List<EntityInfo>> entitiesByName = new HashMap<>();
  private final Set<Class<?>> enums = new LinkedHashSet<>();
  private final Declared declared;
  private final TypeTags tags;
  private final Contents contents;
  private final Function<ValueType, Storage> storage;

  /** What a policy says of the model. It is filled before a vocabulary is made of it. */
  public static final class Declared {
    public final Map<EntityInfo, TableName> entityNames = new HashMap<>();
    public final IdentityHashMap<AttributeInfo, String> attributeNames = new IdentityHashMap<>();

    /** By enum class or constant. */
    public final Map<Object, String> enumNames = new LinkedHashMap<>();

    public final Map<EntityInfo, String> parents = new HashMap<>();
    public final List<Predefined> predefined = new ArrayList<>();
    public final Map<EntityInfo, Set<String>> dimensions = new HashMap<>();
  }

  /** A named row, found by the value of an attribute. */
  public record Predefined(EntityInfo entity, String name, AttributeInfo attribute, Object key) {}

  public Vocabulary(
      Collection<EntityInfo> all,
      Declared declared,
      Function<ValueType, Storage> storage,
      Contents contents) {
    this.contents = contents;
    Map<Class<?>, EntityInfo> entities = new LinkedHashMap<>();
    this.storage = storage;
    this.declared = declared;
    this.all = List.copyOf(all);
    for (EntityInfo entity : all) {
      entities.put(entity.type(), entity);
      entitiesByClass.computeIfAbsent(entity.type(), unused -> new ArrayList<>()).add(entity);
      addEnums(entity.attributes());
      namesOf(entity)
          .map(Names::fold)
          .distinct()
          .forEach(
              name ->
                  entitiesByName.computeIfAbsent(name, unused -> new ArrayList<>()).add(entity));
    }
    declared
        .enumNames
        .keySet()
        .forEach(
            named ->
                enums.add(
                    named instanceof Enum<?> constant
                        ? constant.getDeclaringClass()
                        : (Class<?>) named));
    tags = new TypeTags(entities, enums);
  }

  private void addEnums(List<AttributeInfo> attributes) {
    for (AttributeInfo attribute : attributes) {
      if (attribute.type().is(ValueType.Kind.ENUM)) {
        enums.add(attribute.type().javaType());
      }
      ValueType element = contents.elementOf(attribute.type());
      if (element != null && element.is(ValueType.Kind.ENUM)) {
        enums.add(element.javaType());
      }
      addEnums(attribute.parts());
    }
  }

  public Storage storage(ValueType type) {
    return type.storage() == null ? Storage.computed(type) : storage.apply(type);
  }

  public EntityInfo entity(Class<?> type) {
    return EntityInfo.onlyOne(requireNonNull(entitiesByClass.get(type)));
  }

  public Collection<EntityInfo> entities() {
    return all;
  }

  /** The entities that answer to a name. One with no declared kind answers under any kind. */
  public List<EntityInfo> entities(@Nullable TableKind kind, String name) {
    List<EntityInfo> named = entitiesByName.getOrDefault(Names.fold(name), List.of());
    List<EntityInfo> ofThatKind =
        named.stream().filter(e -> kind != null && tableName(e).kind() == kind).toList();
    return !ofThatKind.isEmpty()
        ? ofThatKind
        : named.stream().filter(e -> kind == null || tableName(e).kind() == null).toList();
  }

  public TableName tableName(EntityInfo entity) {
    return declared.entityNames.getOrDefault(entity, new TableName(null, entity.name()));
  }

  public boolean hasOneCName(EntityInfo entity) {
    return declared.entityNames.containsKey(entity);
  }

  public List<String> entityNames() {
    return all.stream().flatMap(this::namesOf).toList();
  }

  private Stream<String> namesOf(EntityInfo entity) {
    return Stream.of(entity.name(), tableName(entity).name());
  }

  /** Finds an attribute. An exact Java name wins over one that differs in letter case. */
  public @Nullable AttributeInfo attribute(List<AttributeInfo> attributes, String name) {
    List<Predicate<AttributeInfo>> matches =
        List.of(
            a -> a.name().equals(name),
            a -> Names.same(oneCName(a), name),
            a -> Names.same(a.name(), name),
            a -> StandardFields.same(oneCName(a), name),
            a -> StandardFields.same(a.name(), name));
    for (Predicate<AttributeInfo> match : matches.subList(0, StandardFields.has(name) ? 5 : 3)) {
      for (AttributeInfo attribute : attributes) {
        if (match.test(attribute)) {
          return attribute;
        }
      }
    }
    return null;
  }

  public List<String> attributeNames(List<AttributeInfo> attributes) {
    return attributes.stream().flatMap(a -> Stream.of(a.name(), oneCName(a))).toList();
  }

  private String oneCName(AttributeInfo attribute) {
    return declared.attributeNames.getOrDefault(attribute, attribute.name());
  }

  /** The enums that attributes use, and those that the policy names. */
  public Set<Class<?>> enums() {
    return Collections.unmodifiableSet(enums);
  }

  /** The Java name of an enum's class or constant, and its 1C name. */
  public List<String> enumNames(Object classOrConstant) {
    String name =
        classOrConstant instanceof Enum<?> constant
            ? constant.name()
            : ((Class<?>) classOrConstant).getSimpleName();
    return List.of(name, declared.enumNames.getOrDefault(classOrConstant, name));
  }

  public List<Predefined> predefined(EntityInfo entity) {
    return declared.predefined.stream()
        .filter(row -> row.entity().isA(entity) || entity.isA(row.entity()))
        .toList();
  }

  /** The paths of an entity's dimensions, inherited ones too. */
  public Set<String> dimensions(EntityInfo entity) {
    Set<String> paths = new TreeSet<>();
    for (EntityInfo level = entity; level != null; level = level.parent()) {
      paths.addAll(declared.dimensions.getOrDefault(level, Set.of()));
    }
    return paths;
  }

  /** The attribute that is declared as the parent in a hierarchy, on the entity or a superclass. */
  public @Nullable String declaredParent(EntityInfo entity) {
    EntityInfo above = entity.parent();
    return declared.parents.getOrDefault(entity, above == null ? null : declaredParent(above));
  }

  /** Whether an attribute holds the id of a row of the entity's own class, or of a related one. */
  public static boolean leadsToOwnKind(EntityInfo entity, AttributeInfo attribute) {
    Class<?> target = attribute.type().javaType();
    return attribute.form() == AttributeInfo.Form.KEYED_REFERENCE
        && entity.root().type().isAssignableFrom(target);
  }

  public Contents contents() {
    return contents;
  }

  public TypeTags tags() {
    return tags;
  }
}
