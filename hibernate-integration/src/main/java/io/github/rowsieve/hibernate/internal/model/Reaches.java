package io.github.rowsieve.hibernate.internal.model;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.DiscriminatedAssociationModelPart;
import org.hibernate.metamodel.mapping.DiscriminatorMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.TableDetails;
import org.hibernate.metamodel.mapping.ValuedModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.Template;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.type.descriptor.jdbc.JdbcLiteralFormatter;
import org.jspecify.annotations.Nullable;

/** Works out the {@link Reach}es of a mapping. */
public final class Reaches {
  private Reaches() {}

  /**
   * From a row of a collection to each protected entity that it can hold, as an element or a key.
   */
  static List<Reach> heldBy(CollectionPersister collection, List<EntityPersister> guarded) {
    PluralAttributeMapping plural = collection.getAttributeMapping();
    List<Reach> reaches = new ArrayList<>();
    if (plural.getElementDescriptor() instanceof DiscriminatedAssociationModelPart any) {
      AnyTargets.among(any, guarded).stream()
          .collect(
              Collectors.groupingBy(
                  target -> target.getRootEntityDescriptor().getEntityPersister(),
                  LinkedHashMap::new,
                  Collectors.toList()))
          .forEach((root, targets) -> reaches.add(toAny(any, root, targets)));
    } else if (plural.getElementDescriptor() instanceof EntityValuedModelPart element
        && guarded.contains(element.getEntityMappingType().getEntityPersister())) {
      reaches.add(toElement(plural));
    }
    if (plural.getIndexDescriptor() instanceof EntityAssociationMapping key
        && guarded.contains(key.getAssociatedEntityMappingType().getEntityPersister())) {
      reaches.add(toKey(plural, key));
    }
    return reaches;
  }

  /** From a row of a collection to its owner. */
  public static Reach toOwner(PluralAttributeMapping plural) {
    EntityPersister owner = plural.findContainingEntityMapping().getEntityPersister();
    ForeignKeyDescriptor key = plural.getKeyDescriptor();
    List<Reach.Step> steps =
        plural.getCollectionDescriptor().isOneToMany()
            ? withinElement(plural, key.getKeyPart())
            : new ArrayList<>();
    steps.addAll(steps(columns(key.getKeyPart()), key.getTargetPart(), owner));
    return new Reach(owner, Reach.Role.OWNER, steps, "", true);
  }

  /**
   * From the table that an occurrence of an entity starts with. That is the root's for some joined
   * subclasses. Null where a filter fits there as it is.
   */
  public static @Nullable Reach fromFirstTable(EntityPersister entity, TableReference first) {
    List<String> key = Model.keyColumns(entity, first);
    return key.equals(Model.keyColumns(entity))
        ? null
        : new Reach(entity, Reach.Role.ROW, List.of(byId(entity, templates(key))), "", true);
  }

  /** From a version of a row to the row as it is now, if it is still there. */
  public static Reach toCurrent(EntityPersister entity, List<String> key) {
    return new Reach(
        entity, Reach.Role.CURRENT_VERSION, List.of(byId(entity, templates(key))), "", false);
  }

  /** From a row of any table of an entity to the entity. */
  static Reach toRow(EntityPersister entity, TableDetails table) {
    return new Reach(
        entity,
        Reach.Role.ROW,
        table.getTableName().equals(entity.getTableName())
            ? List.of()
            : List.of(byId(entity, keyOf(table))),
        "",
        false);
  }

  private static Reach toElement(PluralAttributeMapping plural) {
    EntityPersister entity = elementsOf(plural);
    if (plural.getCollectionDescriptor().isOneToMany()) {
      return new Reach(entity, Reach.Role.ELEMENT, List.of(), "", true);
    }
    ForeignKeyDescriptor key =
        ((EntityAssociationMapping) plural.getElementDescriptor()).getForeignKeyDescriptor();
    return new Reach(
        entity,
        Reach.Role.ELEMENT,
        steps(columns(key.getKeyPart()), key.getTargetPart(), entity),
        "",
        key.hasConstraint());
  }

  private static EntityPersister elementsOf(PluralAttributeMapping plural) {
    return ((EntityValuedModelPart) plural.getElementDescriptor())
        .getEntityMappingType()
        .getEntityPersister();
  }

  /**
   * With {@code @MapKey}, and in a one-to-many, the key's columns are in one of the element's
   * tables.
   */
  private static Reach toKey(PluralAttributeMapping plural, EntityAssociationMapping key) {
    ValuedModelPart own = key.getForeignKeyDescriptor().getPart(key.getSideNature());
    List<Reach.Step> steps =
        plural.getElementDescriptor() instanceof EntityValuedModelPart
                && (plural.getCollectionDescriptor().isOneToMany()
                    || !tableOf(own).equals(plural.getCollectionDescriptor().getTableName()))
            ? withinElement(plural, own)
            : new ArrayList<>();
    EntityPersister entity = key.getAssociatedEntityMappingType().getEntityPersister();
    steps.addAll(
        steps(
            columns(own),
            key.getForeignKeyDescriptor().getPart(key.getSideNature().inverse()),
            entity));
    return new Reach(entity, Reach.Role.KEY, steps, "", false);
  }

  /** From a row of a collection to that table of its element which has a part's columns. */
  private static List<Reach.Step> withinElement(
      PluralAttributeMapping plural, ValuedModelPart part) {
    EntityPersister elements = elementsOf(plural);
    List<Reach.Step> steps = new ArrayList<>(toElement(plural).steps());
    TableDetails other = otherTable(elements, part);
    if (other != null) {
      steps.add(
          new Reach.Step(
              other.getTableName(), keyOf(other), keyOf(elements.getMappedTableDetails())));
    }
    return steps;
  }

  @SuppressWarnings("unchecked") // Hibernate's formatters are raw.
  private static Reach toAny(
      DiscriminatedAssociationModelPart any, EntityPersister root, List<EntityPersister> targets) {
    SessionFactoryImplementor factory = root.getFactory();
    DiscriminatorMapping kind = any.getDiscriminatorMapping();
    JdbcLiteralFormatter<Object> literals =
        kind.getUnderlyingJdbcMapping().getJdbcLiteralFormatter();
    String condition =
        targets.stream()
            .map(
                target ->
                    kind.getValueConverter()
                        .getDetailsForEntityName(target.getEntityName())
                        .getValue())
            .map(
                value ->
                    literals.toJdbcLiteral(
                        kind.getUnderlyingJdbcMapping().convertToRelationalValue(value),
                        factory.getJdbcServices().getDialect(),
                        factory.getWrapperOptions()))
            .collect(joining(",", column(kind) + " in (", ")"));
    return new Reach(
        root,
        Reach.Role.ANY_ELEMENT,
        List.of(byId(root, columns(any.getKeyPart()))),
        condition,
        false);
  }

  /** To the entity whose columns in a part equal the given ones. */
  private static List<Reach.Step> steps(
      List<String> from, ValuedModelPart target, EntityPersister entity) {
    if (target.isEntityIdentifierMapping()) {
      return List.of(byId(entity, from));
    }
    TableDetails other = otherTable(entity, target);
    return other == null
        ? List.of(new Reach.Step(entity.getTableName(), columns(target), from))
        : List.of(
            new Reach.Step(other.getTableName(), columns(target), from),
            byId(entity, keyOf(other)));
  }

  static Reach.Step byId(EntityPersister entity, List<String> from) {
    return new Reach.Step(entity.getTableName(), keyOf(entity.getMappedTableDetails()), from);
  }

  /** Null if the table that the entity's SQL starts from has the part's columns. */
  private static @Nullable TableDetails otherTable(EntityPersister entity, ValuedModelPart part) {
    return entity instanceof UnionSubclassEntityPersister
        ? null
        : Stream.of(entity.getTableMappings())
            .filter(
                table ->
                    table.getTableName().equals(tableOf(part))
                        && !table.getTableName().equals(entity.getTableName()))
            .findFirst()
            .orElse(null);
  }

  private static String tableOf(ValuedModelPart part) {
    return part.getSelectable(0).getContainingTableExpression();
  }

  private static List<String> keyOf(TableDetails table) {
    return templates(TableNames.keyColumns(table));
  }

  static List<String> templates(List<String> columns) {
    return columns.stream().map(name -> Template.TEMPLATE + "." + name).toList();
  }

  private static List<String> columns(ModelPart part) {
    List<String> columns = new ArrayList<>();
    part.forEachSelectable((index, column) -> columns.add(column(column)));
    return columns;
  }

  private static String column(SelectableMapping column) {
    return column.isFormula()
        ? "(" + column.getSelectionExpression() + ")"
        : Template.TEMPLATE + "." + column.getSelectionExpression();
  }
}
