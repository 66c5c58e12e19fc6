package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.sql.DerivedTables;
import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.TableDetails;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Which tables hold protected data, and what a deletion may do to it. */
public final class ProtectedTables {
  private final TableNames names;
  private final TableIndex rows;
  private final TableIndex collectionOwners;
  private final TableIndex linkedElements;
  private final TableIndex pasts;
  private final Histories histories;

  private final Map<EntityInfo, Set<Need>> elementNeeds = new HashMap<>();
  private final DatabaseCascades cascades;
  private final Set<EntityInfo> guarded;
  private final Map<String, List<Reach>> held = new HashMap<>();
  private final Map<String, Set<Reach>> reaches = new HashMap<>();

  public ProtectedTables(Model model, CheckedPolicy policy) {
    cascades = model.cascades();
    names = model.tableNames();
    rows = new TableIndex(names);
    collectionOwners = new TableIndex(names);
    linkedElements = new TableIndex(names);
    pasts = new TableIndex(names);
    guarded = model.entities().stream().filter(policy::guards).collect(Collectors.toSet());
    List<EntityPersister> persisters =
        model.entities().stream().filter(guarded::contains).map(model::persister).toList();
    model
        .mappings()
        .forEachCollectionDescriptor(
            collection -> held.put(collection.getRole(), Reaches.heldBy(collection, persisters)));
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      if (policy.protects(entity)) {
        for (TableDetails table : persister.getTableMappings()) {
          rows.add(table.getTableName(), entity);
          addReach(
              table.getTableName(),
              Reaches.toRow(persister.getRootEntityDescriptor().getEntityPersister(), table));
        }
      }
      for (AttributeMapping attribute : Model.leaves(persister)) {
        if (attribute instanceof PluralAttributeMapping plural) {
          readCollection(model, entity, policy.protects(entity), plural);
        }
      }
    }
    histories = new Histories(model, guarded::contains, this::heldBy);
    histories.all().forEach(history -> readHistory(model, history));
  }

  private void readHistory(Model model, History history) {
    EntityMappingType parent = history.persister().getSuperMappingType();
    for (TableDetails table : history.persister().getTableMappings()) {
      for (History.Subject subject : history.subjects()) {
        pasts.add(table.getTableName(), model.entity(subject.entity()));
        // A superclass's table has rows of other classes too.
        if (parent == null
            || histories.of(parent) == null
            || !TableNames.ownTables(parent.getEntityPersister()).contains(table.getTableName())) {
          addReach(table.getTableName(), History.reach(subject, TableNames.keyColumns(table)));
        }
      }
    }
  }

  public Histories histories() {
    return histories;
  }

  /** The protected entities whose history Envers keeps in a mapping's table. */
  public Set<EntityInfo> historyIn(String table) {
    return pasts.find(names.parse(table));
  }

  private void readCollection(
      Model model, EntityInfo owner, boolean isProtected, PluralAttributeMapping plural) {
    CollectionPersister collection = plural.getCollectionDescriptor();
    for (Reach reach : heldBy(collection)) {
      EntityInfo element = model.entity(reach.entity());
      elementNeeds
          .computeIfAbsent(owner, unused -> new LinkedHashSet<>())
          .add(model.wholeObject(element));
      if (!collection.isOneToMany()) {
        linkedElements.add(collection.getTableName(), element);
        addReach(collection.getTableName(), reach);
      }
    }
    if (isProtected && !collection.isOneToMany() && !collection.isInverse()) {
      collectionOwners.add(collection.getTableName(), owner);
      addReach(collection.getTableName(), Reaches.toOwner(plural));
    }
  }

  private void addReach(String table, Reach reach) {
    reaches.computeIfAbsent(table, unused -> new LinkedHashSet<>()).add(reach.uncertain());
  }

  /**
   * Whether a filter can be put on a table at its place in SQL text. A name that no mapping has
   * might mean another schema's table.
   */
  public boolean canFilter(SqlText text, TableUse table) {
    return DerivedTables.canReplace(text, table)
        && !RuleTables.isInRule(text, table)
        && !names.keyColumns(table.name()).isEmpty();
  }

  /** The ways from the rows of a table in SQL text to each protected row that can hide them. */
  public List<Reach> reachesFrom(SqlName table) {
    return reaches.entrySet().stream()
        .filter(entry -> names.mayMean(table, entry.getKey()))
        .flatMap(entry -> entry.getValue().stream())
        .distinct()
        .toList();
  }

  /** The ways from a collection's rows to the protected elements and keys that can hide them. */
  public List<Reach> heldBy(CollectionPersister collection) {
    return held.getOrDefault(collection.getRole(), List.of());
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
    entities.addAll(pasts.find(table));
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
