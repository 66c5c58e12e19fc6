package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.ComponentType;
import org.hibernate.type.EntityType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** Which tables hold protected data, and which deletions the database itself passes on to them. */
public final class Tables {
  private final Map<String, Set<EntityInfo>> rows = new HashMap<>();
  private final Map<String, Set<EntityInfo>> collectionOwners = new HashMap<>();
  private final Map<String, Set<EntityInfo>> linkedElements = new HashMap<>();

  private final Map<EntityInfo, List<Dependent>> dependents = new HashMap<>();
  private final Map<String, Set<String>> cascadeSources = new HashMap<>();
  private final Set<EntityInfo> guarded;

  /**
   * Rows that {@code @OnDelete} deletes or changes with their parent.
   *
   * @param attribute the child's reference, or the parent's collection if {@code fromParent}
   */
  public record Dependent(EntityInfo child, String attribute, boolean fromParent, Right right) {}

  public Tables(Model model, CheckedPolicy policy) {
    guarded = model.entities().stream().filter(policy::guards).collect(Collectors.toSet());
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      for (String table : persister.getPropertySpaces()) {

        // A view's @Synchronize tables hold the rows of others.
        if (policy.protects(entity) && persister.containsTableReference(table)) {
          add(rows, table, entity);
        }
      }
      for (AttributeMapping attribute : Model.leaves(persister)) {
        if (attribute instanceof PluralAttributeMapping plural) {
          readCollection(model, entity, policy.protects(entity), plural);
        }
      }
      Type[] types = persister.getPropertyTypes();
      for (int i = 0; i < types.length; i++) {
        readReferences(
            model,
            entity,
            persister.getPropertyNames()[i],
            types[i],
            persister.getPropertyOnDeleteActions()[i]);
      }
      String id = persister.getIdentifierPropertyName();
      if (id != null) {
        readReferences(model, entity, id, persister.getIdentifierType(), null);
      }
    }
    for (EntityInfo parent : model.entities()) {
      List<String> sources = List.of(model.persister(parent).getPropertySpaces());
      reachedFrom(parent).stream()
          .flatMap(dependent -> dependent.child().family().stream())
          .flatMap(child -> Stream.of(model.persister(child).getPropertySpaces()))
          .forEach(
              table ->
                  cascadeSources
                      .computeIfAbsent(key(table), unused -> new HashSet<>())
                      .addAll(sources));
    }
  }

  private void readCollection(
      Model model, EntityInfo owner, boolean isProtected, PluralAttributeMapping plural) {
    CollectionPersister collection = plural.getCollectionDescriptor();
    EntityInfo element =
        plural.getElementDescriptor() instanceof EntityValuedModelPart part
            ? model.entity(part.getEntityMappingType())
            : null;
    if (collection.isOneToMany()) {
      if (element != null && collection.isCascadeDeleteEnabled()) {
        addDependent(owner, new Dependent(element, Model.pathOf(plural), true, Right.DELETE));
      }
      return;
    }
    if (isProtected && !collection.isInverse()) {
      add(collectionOwners, collection.getTableName(), owner);
    }
    if (element != null && guarded.contains(element)) {
      add(linkedElements, collection.getTableName(), element);
    }
  }

  private void readReferences(
      Model model, EntityInfo child, String path, Type type, @Nullable OnDeleteAction action) {
    if (type instanceof ComponentType component) {
      // The parts of an @IdClass stand under a virtual attribute, and are named without it.
      String prefix = component.isEmbedded() ? "" : path + ".";
      for (int i = 0; i < component.getSubtypes().length; i++) {
        readReferences(
            model,
            child,
            prefix + component.getPropertyNames()[i],
            component.getSubtypes()[i],
            component.getOnDeleteAction(i));
      }
    } else if (type instanceof EntityType reference
        && action != null
        && action != OnDeleteAction.NO_ACTION
        && action != OnDeleteAction.RESTRICT) {
      Dependent dependent =
          new Dependent(
              child, path, false, action == OnDeleteAction.CASCADE ? Right.DELETE : Right.UPDATE);
      EntityPersister parent =
          model
              .persister(child)
              .getFactory()
              .getMappingMetamodel()
              .getEntityDescriptor(reference.getAssociatedEntityName());
      model.entity(parent).family().forEach(member -> addDependent(member, dependent));
    }
  }

  private void addDependent(EntityInfo parent, Dependent dependent) {
    dependents.computeIfAbsent(parent, unused -> new ArrayList<>()).add(dependent);
  }

  private static void add(Map<String, Set<EntityInfo>> index, String table, EntityInfo entity) {
    index.computeIfAbsent(key(table), unused -> new LinkedHashSet<>()).add(entity);
  }

  /** An open entity or collection on a protected table would be a way to write it unchecked. */
  public void reportSecondMappings(Model model, Report report) {
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      if (!guarded.contains(model.entity(persister.getRootEntityDescriptor()))) {
        for (String table : persister.getPropertySpaces()) {
          Stream.concat(
                  rowsIn(table).stream(),
                  collectionOwners.getOrDefault(key(table), Set.of()).stream())
              .findFirst()
              .ifPresent(
                  other ->
                      report.add(
                          entity.name(),
                          new Problem(
                              "it is open, but its table "
                                  + table
                                  + " holds protected rows of "
                                  + other,
                              "Protect it too, with an @Allow.")));
        }
      }
      for (AttributeMapping attribute : Model.leaves(persister)) {
        CollectionPersister collection =
            attribute instanceof PluralAttributeMapping plural
                ? plural.getCollectionDescriptor()
                : null;
        if (collection != null
            && !collection.isOneToMany()
            && !collection.isInverse()
            && collection.isMutable()) {
          rowsIn(collection.getTableName()).stream()
              .findFirst()
              .ifPresent(
                  other ->
                      report.add(
                          entity + "." + Model.pathOf(attribute),
                          new Problem(
                              "this collection writes the table of the protected entity " + other,
                              "Map it as a one-to-many of " + other + ".")));
        }
      }
    }
  }

  /** A table's name without schema, quotes or letter case. */
  public static String key(String table) {
    return table
        .substring(table.lastIndexOf('.') + 1)
        .replaceAll("[\"`\\[\\]]", "")
        .toLowerCase(Locale.ROOT);
  }

  /** The protected entities whose own rows stand in a table. */
  public Set<EntityInfo> rowsIn(String table) {
    return rows.getOrDefault(key(table), Set.of());
  }

  /** The protected entities that a table tells something about. */
  public Set<EntityInfo> exposedBy(String table) {
    Set<EntityInfo> entities = new LinkedHashSet<>(rowsIn(table));
    entities.addAll(collectionOwners.getOrDefault(key(table), Set.of()));
    entities.addAll(linkedElements.getOrDefault(key(table), Set.of()));
    return entities;
  }

  /** The rows that the database deletes or changes with a row of this entity. */
  public List<Dependent> dependents(EntityInfo parent) {
    return dependents.getOrDefault(parent, List.of());
  }

  /** What a deletion may do to protected entities through any chain of {@code @OnDelete}. */
  public Set<Need> cascadeNeeds(EntityInfo parent) {
    Set<Need> needs = new LinkedHashSet<>();
    for (Dependent dependent : reachedFrom(parent)) {
      if (guarded.contains(dependent.child())) {
        needs.add(Need.wholeObject(dependent.child()));
        needs.add(Need.of(dependent.child(), dependent.right()));
      }
    }
    return needs;
  }

  /**
   * The tables whose deletions the database passes on to this one, unseen by Hibernate's caches.
   */
  public Set<String> cascadeSources(String table) {
    return cascadeSources.getOrDefault(key(table), Set.of());
  }

  private List<Dependent> reachedFrom(EntityInfo parent) {
    List<Dependent> reached = new ArrayList<>();
    Set<EntityInfo> seen = new HashSet<>(parent.family());
    Deque<EntityInfo> deleted = new ArrayDeque<>(parent.family());
    while (!deleted.isEmpty()) {
      for (Dependent dependent : dependents(deleted.remove())) {
        reached.add(dependent);
        if (dependent.right() == Right.DELETE) {
          dependent.child().family().stream().filter(seen::add).forEach(deleted::add);
        }
      }
    }
    return reached;
  }
}
