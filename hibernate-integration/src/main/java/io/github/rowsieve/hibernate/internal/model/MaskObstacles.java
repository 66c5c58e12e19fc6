package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.ColumnReads;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Declaration;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.generator.Generator;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.DiscriminatedAssociationModelPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Refuses the masks that could fail a load, lose the stored value, or let it out another way. */
public final class MaskObstacles {
  private static final String RESTRICT =
      "Use @RestrictedField, which forbids reading it, or move the value to an attribute of its own.";

  private final Model model;
  private final Masks masks;

  public MaskObstacles(Model model, Masks masks) {
    this.model = model;
    this.masks = masks;
  }

  public void report(CheckedPolicy policy, Report report) {
    policy
        .masks()
        .forEach(
            (holder, declared) -> {
              for (Declaration mask : declared) {
                holder.family().stream()
                    .flatMap(entity -> Stream.ofNullable(obstacle(entity, mask)))
                    .findFirst()
                    .ifPresent(problem -> report.add(holder.name() + "." + mask.field(), problem));
              }
            });
  }

  private @Nullable Problem obstacle(EntityInfo entity, Declaration declared) {
    EntityPersister persister = model.persister(entity);
    if (model.idFields(entity).stream().anyMatch(declared::masks)) {
      return problem(
          "it is an id", "Mask another attribute, or hide the whole row with a READ rule.");
    } else if (Mappings.keepsHistory(persister)) {
      return problem(
          "Hibernate's own history of " + entity + " would show or lose it",
          "Keep the history with Envers.");
    }
    for (AttributeMapping part : Masks.partsOf(persister)) {
      String path = Model.isDeclared(part) ? Model.pathOf(part) : "";
      if (!path.equals(declared.field()) && AttributeInfo.isWithin(declared.field(), path)) {
        return problem(
            "it is one part of a JSON, XML or struct column", "Mask all of '" + path + "'.");
      }
      Problem problem =
          declared.masks(path) ? obstacle(persister, part, path.equals(declared.field())) : null;
      if (problem != null) {
        return problem;
      }
    }
    return null;
  }

  /**
   * A primitive may be a part of an embedded value that is masked whole, since that is then null
   * itself.
   */
  private @Nullable Problem obstacle(EntityPersister entity, AttributeMapping part, boolean alone) {
    List<AttributeMapping> steps = AttributeValues.pathTo(part);
    Mask mask =
        masks.of(entity).stream()
            .filter(masked -> masked.mapping() == part)
            .map(Mask.Attribute::mask)
            .findFirst()
            .orElse(null);
    if (mask == null
        || part instanceof DiscriminatedAssociationModelPart
        || (Mappings.isToOne(part)
            && (!Model.holdsTargetId(part) || Mappings.hasJoinTable(part)))) {
      return problem(
          "'"
              + Model.pathOf(part)
              + "' is no basic attribute, and no reference whose id stands in the entity's own row",
          RESTRICT);
    } else if (mask.columns().stream().anyMatch(SelectableMapping::isFormula)) {
      return problem("it is a formula", "Mask the attributes that it reads.");
    } else if (alone && isPrimitive(part)) {
      return problem(
          "a primitive cannot be null", "Give it the wrapper type, such as Integer for int.");
    } else if (entity.isVersioned() && entity.getVersionMapping().getVersionAttribute() == part) {
      return problem("it is the version", "Mask another attribute.");
    } else if (isGenerated(part)) {
      return problem("it gets a value from the database, or at each update", RESTRICT);
    } else if (steps.stream()
        .anyMatch(
            step ->
                step instanceof EmbeddableValuedModelPart embedded
                    && (embedded.getEmbeddableTypeDescriptor().isPolymorphic()
                        || Model.leaves(embedded.getEmbeddableTypeDescriptor()).stream()
                            .anyMatch(AttributeMapping::isPluralAttributeMapping)))) {
      return problem(
          "it stands in an embedded value that has subclasses or a collection", RESTRICT);
    } else if (entity.getNaturalIdMapping() != null
        && entity.getNaturalIdMapping().getNaturalIdAttributes().contains(steps.get(0))) {
      return problem(
          "it is a natural id, which Hibernate caches and looks objects up by",
          "Replace @NaturalId with a unique constraint.");
    }
    if (NullReads.giveValue(part, entity.getFactory())) {
      return problem(
          "its converter or type turns null into a value, which could not be told from a stored one",
          "Make that return null for null, and supply the default in the getter.");
    } else if (isReadWithNoAlias(entity, mask)) {
      return problem(
          "a formula or a read expression of "
              + entity.getJpaEntityName()
              + " names its column with no alias",
          "Hibernate adds none to a name that it takes for a keyword. Write {alias}. before the name.");
    }
    String user =
        Stream.concat(otherUsers(entity, part, mask), associations(entity, part, mask))
            .findFirst()
            .orElse(null);
    return user == null ? null : problem(user + " needs its column too", RESTRICT);
  }

  private static boolean isReadWithNoAlias(EntityPersister entity, Mask mask) {
    Dialect dialect = entity.getFactory().getJdbcServices().getDialect();
    return Masks.partsOf(entity).stream()
        .flatMap(part -> Masks.columnsOf(part).stream())
        .flatMap(
            column ->
                Stream.ofNullable(
                    column.isFormula()
                        ? column.getSelectionExpression()
                        : column.getCustomReadExpression()))
        .anyMatch(
            sql ->
                mask.columns().stream()
                    .anyMatch(masked -> ColumnReads.readsWithNoAlias(sql, masked, dialect)));
  }

  private static boolean isPrimitive(AttributeMapping part) {
    return part.getPropertyAccess().getGetter().getReturnTypeClass().isPrimitive();
  }

  private static boolean isGenerated(AttributeMapping part) {
    Generator generator = AttributeValues.pathTo(part).get(0).getGenerator();
    return generator != null
        && generator.generatesSometimes()
        && (generator.generatedOnExecution() || generator.generatesOnUpdate());
  }

  /** Another attribute on the very same columns is masked along with it. */
  private Stream<String> otherUsers(EntityPersister entity, AttributeMapping part, Mask mask) {
    List<String> users = new ArrayList<>();
    if (overlaps(entity.getIdentifierMapping(), mask)
        || Model.keyColumns(entity).stream()
            .anyMatch(key -> has(mask, entity.getTableName(), key))) {
      users.add("the id");
    }
    if (entity.getDiscriminatorMapping() != null
        && (entity.getDiscriminatorMapping().hasPhysicalColumn()
            ? overlaps(entity.getDiscriminatorMapping(), mask)
            : entity.getDiscriminatorMapping().isFormula()
                && Masks.computesFrom(entity.getDiscriminatorMapping(), mask))) {
      users.add("the discriminator");
    }
    if (Mappings.tenantAttribute(entity) == part) {
      users.add("@TenantId");
    }
    if (entity.getSoftDeleteMapping() != null && overlaps(entity.getSoftDeleteMapping(), mask)) {
      users.add("@SoftDelete");
    }
    if (mask.columns().stream().anyMatch(SelectableMapping::isPartitioned)) {
      users.add("@PartitionKey");
    }
    for (AttributeMapping other : Masks.partsOf(entity)) {
      boolean alike =
          masks.of(entity).stream()
              .anyMatch(masked -> masked.mapping() == other && masked.mask().equals(mask));
      boolean computes =
          Masks.columnsOf(other).stream()
              .anyMatch(
                  column ->
                      Masks.computesFrom(column, mask)
                          && (!column.isFormula() || isPrimitive(other) || isGenerated(other)));
      if (other != part && (alike ? isPrimitive(other) : computes || overlaps(other, mask))) {
        users.add("'" + other.getAttributeName() + "'");
      }
    }
    return users.stream();
  }

  /** The only other side that can do without some of its rows is a collection with no index. */
  private Stream<String> associations(EntityPersister entity, AttributeMapping part, Mask mask) {
    return model.entities().stream()
        .map(model::persister)
        .flatMap(owner -> MappingParts.of(owner).stream())
        .filter(
            other -> {
              if (other instanceof PluralAttributeMapping plural) {
                CollectionPersister collection = plural.getCollectionDescriptor();
                ForeignKeyDescriptor key = plural.getKeyDescriptor();
                return (isRelated(plural.findContainingEntityMapping(), entity)
                        && overlaps(key.getTargetPart(), mask))
                    || ((!mask.table().isEmpty()
                            || (plural.getElementDescriptor()
                                    instanceof EntityValuedModelPart element
                                && isRelated(element.getEntityMappingType(), entity)))
                        && ((plural.getIndexDescriptor() != null
                                && overlaps(plural.getIndexDescriptor(), mask))
                            || (overlaps(key.getKeyPart(), mask)
                                && !(collection.isInverse()
                                    && collection.isOneToMany()
                                    && !Model.isOrdered(collection)))));
              }
              return other != part
                  && other instanceof EntityAssociationMapping reference
                  && isRelated(reference.getAssociatedEntityMappingType(), entity)
                  && overlaps(
                      reference
                          .getForeignKeyDescriptor()
                          .getPart(reference.getSideNature().inverse()),
                      mask);
            })
        .map(Admission::nameOf);
  }

  private static boolean isRelated(EntityMappingType one, EntityMappingType other) {
    return one.getRootEntityDescriptor() == other.getRootEntityDescriptor();
  }

  private static boolean overlaps(ModelPart part, Mask mask) {
    return Masks.columnsOf(part).stream()
        .anyMatch(
            column ->
                column.isFormula()
                    ? part instanceof CollectionPart && Masks.computesFrom(column, mask)
                    : has(
                        mask,
                        column.getContainingTableExpression(),
                        column.getSelectionExpression()));
  }

  private static boolean has(Mask mask, String table, String column) {
    return (mask.table().isEmpty() || mask.table().equals(table))
        && mask.columns().stream()
            .anyMatch(masked -> Masks.nameOf(masked).equals(SqlName.keyOf(column)));
  }

  private static Problem problem(String reason, String advice) {
    return new Problem("it cannot be masked: " + reason, advice);
  }
}
