package io.github.rowsieve.hibernate.internal.model;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.seam.EnversMappings;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.metamodel.RepresentationMode;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.DiscriminatedAssociationModelPart;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.VirtualModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.type.descriptor.converter.spi.JpaAttributeConverter;
import org.jspecify.annotations.Nullable;

/** The entities of one session factory, each with its persister. */
public final class Model {
  private final Map<String, EntityInfo> byName = new LinkedHashMap<>();
  private final Map<Class<?>, EntityInfo> byClass = new HashMap<>();
  private final Set<Class<?>> mappedTwice = new HashSet<>();
  private final Map<EntityInfo, EntityPersister> persisters = new HashMap<>();
  private final Map<EntityInfo, Need> wholeObjects = new HashMap<>();

  private final List<EntityPersister> all = new ArrayList<>();
  private final Map<EntityPersister, List<AttributeMapping>> referenced = new ConcurrentHashMap<>();
  private final PlainColumns plainColumns;
  private final DatabaseCascades cascades;
  private final TableNames tableNames;
  private final MappingMetamodel mappings;
  private final @Nullable EnversMappings envers;

  /** Entities with no class, such as Envers' audit entities, are left out. */
  public Model(SessionFactoryImplementor factory) {
    mappings = factory.getMappingMetamodel();
    tableNames = new TableNames(factory);
    envers = Seam.hasEnvers() ? EnversMappings.of(factory.getServiceRegistry()) : null;
    plainColumns = new PlainColumns(factory.getMappingMetamodel());
    factory.getMappingMetamodel().forEachEntityDescriptor(all::add);
    all.removeIf(
        persister -> persister.getRepresentationStrategy().getMode() != RepresentationMode.POJO);
    all.sort(Comparator.comparing(EntityPersister::getEntityName));
    all.forEach(this::read);
    byName.values().forEach(entity -> wholeObjects.put(entity, Need.wholeObject(entity)));
    cascades = new DatabaseCascades(this);
  }

  public Collection<EntityInfo> entities() {
    return Collections.unmodifiableCollection(byName.values());
  }

  public EntityInfo entity(Class<?> type) {
    EntityInfo entity = byClass.get(type);
    if (entity == null) {
      throw new IllegalArgumentException(
          type.getName() + " is not an entity of this persistence unit");
    }
    return entity;
  }

  public EntityInfo entity(EntityMappingType type) {
    return requireNonNull(byName.get(type.getEntityName()), type.getEntityName());
  }

  public boolean isMappedTwice(Class<?> type) {
    return mappedTwice.contains(type);
  }

  /** False for an entity with no class. */
  public boolean has(EntityMappingType type) {
    return byName.containsKey(type.getEntityName());
  }

  public EntityPersister persister(EntityInfo entity) {
    return requireNonNull(persisters.get(entity));
  }

  /** The attributes of an entity, beside its id, to whose columns a foreign key refers. */
  public List<AttributeMapping> referencedAttributes(EntityPersister entity) {
    return referenced.computeIfAbsent(entity, unused -> MappingParts.referenced(entity, all));
  }

  MappingMetamodel mappings() {
    return mappings;
  }

  /** Null unless Envers audits something. */
  public @Nullable EnversMappings envers() {
    return envers;
  }

  /** The mapping of a rule's value that is an entity's attribute or id; null for any other. */
  public @Nullable ModelPart partOf(Value value) {
    if (value instanceof Value.Column column && column.source().entity() != null) {
      return persister(column.source().entity()).findByPath(column.path());
    } else if (value instanceof Value.ForeignKey key && key.source().entity() != null) {
      return persister(key.source().entity()).findByPath(key.path());
    }
    return value instanceof Value.Id id && id.source().entity() != null
        ? persister(id.source().entity()).getIdentifierMapping()
        : null;
  }

  public PlainColumns plainColumns() {
    return plainColumns;
  }

  public TableNames tableNames() {
    return tableNames;
  }

  public DatabaseCascades cascades() {
    return cascades;
  }

  public Need wholeObject(EntityInfo entity) {
    return requireNonNull(wholeObjects.get(entity));
  }

  /**
   * The class of an entity's ids. With an {@code @IdClass}, the mapping's own type is the entity's.
   */
  public static Class<?> idType(EntityPersister entity) {
    EntityIdentifierMapping id = entity.getIdentifierMapping();
    return (id instanceof CompositeIdentifierMapping parts
            ? parts.getMappedIdEmbeddableTypeDescriptor().getJavaType()
            : id.getJavaType())
        .getJavaTypeClass();
  }

  /** The fields that make up the id. */
  public Set<String> idFields(EntityInfo entity) {
    List<String> names =
        idAttributes(persister(entity).getIdentifierMapping()).stream()
            .map(AttributeInfo::name)
            .toList();
    return entity.fields().stream()
        .filter(field -> names.contains(field.split("\\.", 2)[0]))
        .collect(Collectors.toSet());
  }

  /** The key columns of the table that an entity's occurrence in SQL starts from. */
  public static List<String> keyColumns(EntityMappingType type) {
    return TableNames.keyColumns(type.getMappedTableDetails());
  }

  /** The same for whichever of the entity's tables an occurrence does start from. */
  public static List<String> keyColumns(EntityPersister entity, TableReference first) {
    return Stream.of(entity.getTableMappings())
        .filter(table -> table.getTableName().equals(first.getTableId()))
        .findFirst()
        .map(TableNames::keyColumns)
        .orElseGet(() -> keyColumns(entity));
  }

  public static List<String> columns(ModelPart part) {
    List<String> columns = new ArrayList<>();
    part.forEachSelectable((index, column) -> columns.add(column.getSelectionExpression()));
    return columns;
  }

  /** An attribute's dotted name within its entity. */
  public static String pathOf(ModelPart attribute) {
    String entity = attribute.findContainingEntityMapping().getEntityName();
    String role = attribute.getNavigableRole().getFullPath();
    return role.substring(entity.length() + 1).replace('#', '.');
  }

  /** The value of one of an object's {@link #leaves}; null if an embedded value on the way is. */
  public static @Nullable Object valueOf(AttributeMapping leaf, Object owner) {
    Object holder =
        leaf.getDeclaringType() instanceof EmbeddableMappingType embeddable
                && embeddable.getEmbeddedValueMapping() instanceof AttributeMapping outer
            ? valueOf(outer, owner)
            : owner;
    // A polymorphic embeddable has only the attributes of its own class.
    return holder == null
            || (leaf.getDeclaringType() instanceof EmbeddableMappingType type
                && type.isPolymorphic()
                && !type.findSubtypeBySubclass(holder.getClass().getName()).declaresAttribute(leaf))
        ? null
        : leaf.getValue(holder);
  }

  /** An entity's attributes, inherited ones too, with embedded values replaced by their parts. */
  public static List<AttributeMapping> leaves(ManagedMappingType type) {
    List<AttributeMapping> leaves = new ArrayList<>();
    type.forEachAttributeMapping(
        attribute ->
            leaves.addAll(
                attribute instanceof EmbeddableValuedModelPart embedded
                    ? leaves(embedded.getEmbeddableTypeDescriptor())
                    : List.of(attribute)));
    return leaves;
  }

  private EntityInfo read(EntityPersister persister) {
    EntityInfo known = byName.get(persister.getEntityName());
    if (known != null) {
      return known;
    }
    EntityMappingType superType = persister.getSuperMappingType();
    EntityInfo parent = superType == null ? null : read(superType.getEntityPersister());
    List<AttributeInfo> attributes =
        new ArrayList<>(
            parent == null ? idAttributes(persister.getIdentifierMapping()) : parent.attributes());
    persister.visitDeclaredAttributeMappings(
        attribute -> {
          if (isDeclared(attribute)
              && attributes.stream()
                  .noneMatch(a -> a.name().equals(attribute.getAttributeName()))) {
            attributes.add(attribute(attribute.getAttributeName(), attribute));
          }
        });
    AttributeInfo id =
        persister.getIdentifierMapping() instanceof BasicValuedModelPart ? attributes.get(0) : null;
    String name =
        Objects.requireNonNullElse(persister.getJpaEntityName(), persister.getEntityName());
    EntityInfo entity =
        new EntityInfo(byName.size() + 1, name, persister.getMappedClass(), parent, attributes, id);
    byName.put(persister.getEntityName(), entity);
    if (byClass.put(entity.type(), entity) != null) {
      mappedTwice.add(entity.type());
    }
    persisters.put(entity, persister);
    return entity;
  }

  /** Hibernate adds attributes of its own, such as back references. */
  static boolean isDeclared(AttributeMapping attribute) {
    return !(attribute instanceof VirtualModelPart)
        && !(attribute.getAttributeName().startsWith("_")
            && attribute.getPropertyAccess().getGetter().getMember() == null);
  }

  private List<AttributeInfo> idAttributes(EntityIdentifierMapping id) {
    return id instanceof NonAggregatedIdentifierMapping parts
        ? parts(parts.getVirtualIdEmbeddable())
        : List.of(attribute(id.getAttributeName(), id));
  }

  private List<AttributeInfo> parts(EmbeddableMappingType embeddable) {
    List<AttributeInfo> parts = new ArrayList<>();
    embeddable.forEachAttributeMapping(part -> parts.add(attribute(part.getAttributeName(), part)));
    return parts;
  }

  private AttributeInfo attribute(String name, ModelPart part) {
    if (part instanceof PluralAttributeMapping plural) {
      AttributeInfo element = attribute(name, plural.getElementDescriptor());
      return element.form() == AttributeInfo.Form.OPAQUE
              || element.form() == AttributeInfo.Form.ANY_REFERENCE
          ? opaque(name)
          : new AttributeInfo(name, AttributeInfo.Form.COLLECTION, element.type(), element.parts());
    } else if (part instanceof DiscriminatedAssociationModelPart any) {
      List<Class<?>> targets = AnyTargets.of(any, all);
      return targets.isEmpty()
          ? opaque(name)
          : new AttributeInfo(
              name,
              AttributeInfo.Form.ANY_REFERENCE,
              ValueType.composite(attribute(name, any.getKeyPart()).type(), targets),
              List.of());
    } else if (part instanceof BasicValuedModelPart basic) {
      JdbcMapping mapping = basic.getJdbcMapping();
      return new AttributeInfo(
          name,
          AttributeInfo.Form.BASIC,
          ValueType.of(mapping.getMappedJavaType().getJavaTypeClass(), mapping),
          List.of());
    } else if (part instanceof EmbeddableValuedModelPart embedded) {
      EmbeddableMappingType type = embedded.getEmbeddableTypeDescriptor();
      return new AttributeInfo(
          name,
          AttributeInfo.Form.EMBEDDED,
          ValueType.of(type.getJavaType().getJavaTypeClass(), null),
          parts(type));
    } else if (part instanceof EntityValuedModelPart reference
        && reference.getEntityMappingType().getRepresentationStrategy().getMode()
            == RepresentationMode.POJO) {
      AttributeInfo.Form form =
          holdsTargetId(part)
              ? AttributeInfo.Form.KEYED_REFERENCE
              : AttributeInfo.Form.JOINED_REFERENCE;
      return new AttributeInfo(
          name,
          form,
          ValueType.reference(
              reference.getEntityMappingType().getMappedJavaType().getJavaTypeClass()),
          List.of());
    }
    return opaque(name);
  }

  private static AttributeInfo opaque(String name) {
    return new AttributeInfo(name, AttributeInfo.Form.OPAQUE, ValueType.UNKNOWN, List.of());
  }

  /** Whether two types have the same kind of column and the same kind of converter, if any. */
  public static boolean storedAlike(ValueType left, ValueType right) {
    return storage(left).equals(storage(right));
  }

  private static List<Class<?>> storage(ValueType type) {
    if (!(type.storage() instanceof JdbcMapping mapping)) {
      return List.of();
    }
    Object converter =
        mapping.getValueConverter() instanceof JpaAttributeConverter<?, ?> own
            ? own.getConverterBean().getBeanInstance()
            : mapping.getValueConverter();
    return Stream.of(mapping.getJdbcType(), converter)
        .filter(Objects::nonNull)
        .<Class<?>>map(Object::getClass)
        .toList();
  }

  /** Whether this is a to-one whose owner stores the target's id. */
  public static boolean holdsTargetId(ModelPart part) {
    return part instanceof AttributeMapping
        && part instanceof EntityAssociationMapping toOne
        && toOne.getSideNature() == ForeignKeyDescriptor.Nature.KEY
        && toOne.isReferenceToPrimaryKey();
  }

  /** The collections among an entity's {@link #leaves}. */
  public static List<CollectionPersister> collections(EntityPersister entity) {
    return !entity.hasCollections()
        ? List.of()
        : leaves(entity).stream()
            .filter(AttributeMapping::isPluralAttributeMapping)
            .map(attribute -> attribute.asPluralAttributeMapping().getCollectionDescriptor())
            .toList();
  }

  /** Whether a collection stores the position of each element. */
  public static boolean isOrdered(CollectionPersister collection) {
    return collection.isArray()
        || collection.getCollectionSemantics().getCollectionClassification()
            == CollectionClassification.LIST;
  }
}
