package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Which tables hold protected data, and what a deletion may do to it. */
public final class Tables {
  private final Map<String, Set<EntityInfo>> rows = new HashMap<>();
  private final Map<String, Set<EntityInfo>> collectionOwners = new HashMap<>();
  private final Map<String, Set<EntityInfo>> linkedElements = new HashMap<>();

  private final Map<EntityInfo, Set<Need>> elementNeeds = new HashMap<>();
  private final Cascades cascades;
  private final Set<EntityInfo> guarded;

  public Tables(Model model, CheckedPolicy policy) {
    cascades = model.cascades();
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
    }
  }

  private void readCollection(
      Model model, EntityInfo owner, boolean isProtected, PluralAttributeMapping plural) {
    CollectionPersister collection = plural.getCollectionDescriptor();
    EntityInfo element =
        plural.getElementDescriptor() instanceof EntityValuedModelPart part
            ? model.entity(part.getEntityMappingType())
            : null;
    if (element != null && guarded.contains(element)) {
      elementNeeds
          .computeIfAbsent(owner, unused -> new LinkedHashSet<>())
          .add(model.wholeObject(element));
    }
    if (collection.isOneToMany()) {
      return;
    }
    if (isProtected && !collection.isInverse()) {
      add(collectionOwners, collection.getTableName(), owner);
    }
    if (element != null && guarded.contains(element)) {
      add(linkedElements, collection.getTableName(), element);
    }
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

  /** What a deletion may do to protected entities through any chain of {@code @OnDelete}. */
  public Set<Need> cascadeNeeds(EntityInfo parent) {
    Set<Need> needs = new LinkedHashSet<>();
    for (Cascades.Dependent dependent : cascades.reachedFrom(parent)) {
      if (guarded.contains(dependent.child())) {
        needs.add(Need.wholeObject(dependent.child()));
        needs.add(Need.of(dependent.child(), dependent.right()));
      }
      if (dependent.right() == Right.DELETE) {
        dependent
            .child()
            .family()
            .forEach(owner -> needs.addAll(elementNeeds.getOrDefault(owner, Set.of())));
      }
    }
    return needs;
  }
}
