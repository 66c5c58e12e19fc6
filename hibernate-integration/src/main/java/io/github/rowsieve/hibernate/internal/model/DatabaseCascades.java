package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.CollectionType;
import org.hibernate.type.ComponentType;
import org.hibernate.type.EntityType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** The rows that go with a deleted one, unseen by Hibernate's caches and its automatic flush. */
public final class DatabaseCascades {
  private final Map<EntityInfo, List<Dependent>> dependents = new HashMap<>();

  /** For each table, those whose deletions can change it. */
  private final Map<String, Set<String>> sources = new HashMap<>();

  /**
   * Rows that {@code @OnDelete} deletes or changes with their parent.
   *
   * @param attribute the child's reference, or the parent's collection if {@code fromParent}
   * @param within the child's element collection, if the reference is a part of its elements
   */
  public record Dependent(
      EntityInfo child,
      String attribute,
      @Nullable String within,
      boolean fromParent,
      Right right) {}

  DatabaseCascades(Model model) {
    Map<EntityInfo, List<String>> tables = new HashMap<>();
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      List<String> own = new ArrayList<>(List.of(persister.getPropertySpaces()));
      tables.put(entity, own);
      for (AttributeMapping attribute : Model.leaves(persister)) {
        if (attribute instanceof PluralAttributeMapping plural) {
          CollectionPersister collection = plural.getCollectionDescriptor();
          if (!collection.isOneToMany()) {
            // With no @OnDelete too: a bulk delete empties it and names only the owner's tables.
            own.add(collection.getTableName());
          } else if (collection.isCascadeDeleteEnabled()
              && plural.getElementDescriptor() instanceof EntityValuedModelPart element) {
            addDependent(
                entity,
                new Dependent(
                    model.entity(element.getEntityMappingType()),
                    Model.pathOf(plural),
                    null,
                    true,
                    Right.DELETE));
          }
        }
      }
      Type[] types = persister.getPropertyTypes();
      for (int i = 0; i < types.length; i++) {
        readReferences(
            model,
            entity,
            null,
            persister.getPropertyNames()[i],
            types[i],
            persister.getPropertyOnDeleteActions()[i]);
      }
      String id = persister.getIdentifierPropertyName();
      if (id != null) {
        readReferences(model, entity, null, id, persister.getIdentifierType(), null);
      }
    }
    for (EntityInfo parent : model.entities()) {
      List<String> spaces = List.of(model.persister(parent).getPropertySpaces());
      Stream.concat(Stream.of(parent), reachedFrom(parent).stream().map(Dependent::child))
          .flatMap(entity -> entity.family().stream())
          .flatMap(entity -> tables.getOrDefault(entity, List.of()).stream())
          .forEach(
              table ->
                  sources
                      .computeIfAbsent(SqlName.keyOf(table), unused -> new HashSet<>())
                      .addAll(spaces));
    }
  }

  private void readReferences(
      Model model,
      EntityInfo child,
      @Nullable String within,
      String path,
      Type type,
      @Nullable OnDeleteAction action) {
    if (type instanceof ComponentType component) {
      // The parts of an @IdClass stand under a virtual attribute, and are named without it.
      String prefix = component.isEmbedded() || path.isEmpty() ? "" : path + ".";
      for (int i = 0; i < component.getSubtypes().length; i++) {
        readReferences(
            model,
            child,
            within,
            prefix + component.getPropertyNames()[i],
            component.getSubtypes()[i],
            component.getOnDeleteAction(i));
      }
    } else if (type instanceof CollectionType collection) {
      Type elements = collection.getElementType(model.persister(child).getFactory());
      readReferences(model, child, path, "", elements, null);
    } else if (type instanceof EntityType reference
        && action != null
        && action != OnDeleteAction.NO_ACTION
        && action != OnDeleteAction.RESTRICT) {
      Dependent dependent =
          new Dependent(
              child,
              path,
              within,
              false,
              action == OnDeleteAction.CASCADE && within == null ? Right.DELETE : Right.UPDATE);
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

  /** The rows that the database deletes or changes with a row of this entity. */
  public List<Dependent> dependents(EntityInfo parent) {
    return dependents.getOrDefault(parent, List.of());
  }

  /** These tables, and those whose deletions can change them. */
  public Set<String> withSources(Set<String> tables) {
    Set<String> all = new HashSet<>(tables);
    tables.forEach(table -> all.addAll(sources.getOrDefault(SqlName.keyOf(table), Set.of())));
    return all;
  }

  List<Dependent> reachedFrom(EntityInfo parent) {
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
