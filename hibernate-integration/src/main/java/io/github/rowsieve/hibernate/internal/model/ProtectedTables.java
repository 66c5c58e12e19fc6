package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Which tables hold protected data, and what a deletion may do to it. */
public final class ProtectedTables {
  private final TableNames names;
  private final TableIndex rows;
  private final TableIndex collectionOwners;
  private final TableIndex linkedElements;

  private final Map<EntityInfo, Set<Need>> elementNeeds = new HashMap<>();
  private final DatabaseCascades cascades;
  private final Set<EntityInfo> guarded;

  public ProtectedTables(Model model, CheckedPolicy policy) {
    cascades = model.cascades();
    names = model.tableNames();
    rows = new TableIndex(names);
    collectionOwners = new TableIndex(names);
    linkedElements = new TableIndex(names);
    guarded = model.entities().stream().filter(policy::guards).collect(Collectors.toSet());
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      if (policy.protects(entity)) {
        TableNames.ownTables(persister).forEach(table -> rows.add(table, entity));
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
      collectionOwners.add(collection.getTableName(), owner);
    }
    if (element != null && guarded.contains(element)) {
      linkedElements.add(collection.getTableName(), element);
    }
  }

  /** The protected entities whose own rows stand in a mapping's table. */
  public Set<EntityInfo> rowsIn(String table) {
    return rows.find(names.parse(table));
  }

  /** The protected entities that own a collection in a mapping's table. */
  public Set<EntityInfo> collectionOwnersIn(String table) {
    return collectionOwners.find(names.parse(table));
  }

  /** The protected entities that a mapping's table tells something about. */
  public Set<EntityInfo> exposedBy(String table) {
    return exposedBy(names.parse(table));
  }

  /** The same for a name in SQL text. */
  public Set<EntityInfo> exposedBy(@Nullable SqlName table) {
    Set<EntityInfo> entities = rows.find(table);
    entities.addAll(collectionOwners.find(table));
    entities.addAll(linkedElements.find(table));
    return entities;
  }

  /** The entities that are protected or have a protected subclass. */
  public Set<EntityInfo> guarded() {
    return guarded;
  }

  /** What a deletion may do to protected entities through any chain of {@code @OnDelete}. */
  public Set<Need> cascadeNeeds(EntityInfo parent) {
    Set<Need> needs = new LinkedHashSet<>();
    for (DatabaseCascades.Dependent dependent : cascades.reachedFrom(parent)) {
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
