package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.DiscriminatedAssociationModelPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Walks every mapping that holds or leads to protected rows, and refuses by name each kind that is
 * not listed here. A kind is listed only with a test, so one that a later Hibernate adds is
 * refused. Kinds go by the names of Hibernate's classes, since a subclass is a kind of its own.
 */
public final class Admission {
  private static final Set<String> PERSISTERS =
      Set.of(
          "SingleTableEntityPersister",
          "JoinedSubclassEntityPersister",
          "UnionSubclassEntityPersister",
          "BasicCollectionPersister",
          "OneToManyPersister");

  private static final Set<String> PARTS =
      Set.of(
          "BasicEntityIdentifierMappingImpl",
          "EmbeddedIdentifierMappingImpl",
          "NonAggregatedIdentifierMappingImpl",
          "BasicAttributeMapping",
          "EmbeddedAttributeMapping",
          "VirtualEmbeddedAttributeMapping",
          "ToOneAttributeMapping",
          "DiscriminatedAssociationAttributeMapping",
          "PluralAttributeMappingImpl",
          "BasicValuedCollectionPart",
          "EmbeddedCollectionPart",
          "OneToManyCollectionPart",
          "ManyToManyCollectionPart",
          "DiscriminatedCollectionPart");

  private static final Set<String> COLLECTIONS =
      Set.of(
          "BAG",
          "ID_BAG",
          "LIST",
          "ARRAY",
          "SET",
          "SORTED_SET",
          "ORDERED_SET",
          "MAP",
          "SORTED_MAP",
          "ORDERED_MAP");

  /** What keeps deleted rows or a history beside a table. */
  private static final Set<String> ROW_STATES =
      Set.of("SoftDeleteMappingImpl", "TemporalMappingImpl", "AuditMappingImpl");

  private final SessionFactoryImplementor factory;
  private final Model model;
  private final ProtectedTables tables;
  private final Report report;

  public Admission(
      SessionFactoryImplementor factory, Model model, ProtectedTables tables, Report report) {
    this.factory = factory;
    this.model = model;
    this.tables = tables;
    this.report = report;
  }

  public void check() {
    if (!tables.guarded().isEmpty()) {
      factory.getMappingMetamodel().forEachEntityDescriptor(this::check);
    }
  }

  private void check(EntityPersister entity) {
    List<ModelPart> parts = MappingParts.of(entity);
    if (isGuarded(entity) || parts.stream().anyMatch(this::leadsToGuarded)) {
      requireKnown(nameOf(entity), "persister", entity, PERSISTERS);
      requireKnown(nameOf(entity), "kind of history", Mappings.rowStates(entity), ROW_STATES);
      parts.forEach(part -> check(part, entity));
    }
  }

  private void check(ModelPart part, EntityPersister owner) {
    String name = part instanceof EntityIdentifierMapping ? nameOf(owner) : nameOf(part);
    requireKnown(name, "kind of mapping", part, PARTS);
    if (part instanceof PluralAttributeMapping plural) {
      checkCollection(name, plural, owner);
    } else if (part instanceof EmbeddableValuedModelPart embedded
        && embedded.getEmbeddableTypeDescriptor().getAggregateMapping() != null
        && MappingParts.of(part).stream().anyMatch(this::leadsToGuarded)) {
      refuse(
          name,
          "a reference to a protected entity inside a JSON, XML or struct column",
          "Store its id there, or give the reference a column.");
    }
  }

  private void checkCollection(String name, PluralAttributeMapping plural, EntityPersister owner) {
    CollectionPersister collection = plural.getCollectionDescriptor();
    requireKnown(name, "persister", collection, PERSISTERS);

    String classification =
        collection.getCollectionSemantics().getCollectionClassification().name();
    if (!COLLECTIONS.contains(classification)) {
      refuse(name, "the kind of collection " + classification, "Use a List, a Set or a Map.");
    }
    if (!tables.heldBy(collection).isEmpty() && !model.has(owner)) {
      refuse(
          name,
          "a collection of protected entities in an entity with no class",
          "Give the entity a class.");
    }
  }

  private boolean leadsToGuarded(ModelPart part) {
    if (part instanceof DiscriminatedAssociationModelPart any) {
      return !AnyTargets.of(any, tables.guarded().stream().map(model::persister).toList())
          .isEmpty();
    }
    return part instanceof EntityValuedModelPart reference
        && isGuarded(reference.getEntityMappingType());
  }

  private boolean isGuarded(EntityMappingType entity) {
    return model.has(entity) && tables.guarded().contains(model.entity(entity));
  }

  private void requireKnown(String name, String what, @Nullable Object mapping, Set<String> known) {
    if (mapping == null) {
      return;
    }
    // The guard's own subclass of a persister is synthetic.
    Class<?> type =
        mapping.getClass().isSynthetic() ? mapping.getClass().getSuperclass() : mapping.getClass();
    if (!type.getName().startsWith("org.hibernate.") || !known.contains(type.getSimpleName())) {
      refuse(
          name,
          "the " + what + " " + type.getName(),
          "RowSieve has not been shown to guard it. Use a mapping that its guarantee lists.");
    }
  }

  private void refuse(String name, String kind, String advice) {
    report.add(name, new Problem(kind + " is not supported", advice));
  }

  static String nameOf(EntityPersister entity) {
    return Objects.requireNonNullElse(entity.getJpaEntityName(), entity.getEntityName());
  }

  static String nameOf(ModelPart part) {
    EntityMappingType owner = part.findContainingEntityMapping();
    String role = part.getNavigableRole().getFullPath();
    return owner != null && role.startsWith(owner.getEntityName())
        ? nameOf(owner.getEntityPersister())
            + role.substring(owner.getEntityName().length()).replace('#', '.')
        : role;
  }
}
