package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.TenantId;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.generator.internal.TenantIdGeneration;
import org.hibernate.loader.ast.internal.CollectionLoaderNamedQuery;
import org.hibernate.metamodel.internal.EmbeddableInstantiatorPojoOptimized;
import org.hibernate.metamodel.internal.EmbeddableInstantiatorPojoStandard;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.metamodel.spi.EmbeddableInstantiator;
import org.hibernate.persister.collection.AbstractCollectionPersister;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.property.access.internal.PropertyAccessStrategyBackRefImpl;
import org.jspecify.annotations.Nullable;

/** What only Hibernate's internal classes, or only some versions, tell about a mapping. */
public final class Mappings {
  public static final String TENANT_FILTER = TenantIdBinder.FILTER_NAME;
  public static final String TENANT_PARAMETER = TenantIdBinder.PARAMETER_NAME;

  /** The state of an attribute that only a collection's owner knows. */
  public static final Object UNKNOWN_BACK_REFERENCE = PropertyAccessStrategyBackRefImpl.UNKNOWN;

  private static final @Nullable Method AS_OF =
      HibernateVersion.since74(LoadQueryInfluencers.class, "getTemporalIdentifier");
  private static final @Nullable Method HISTORY_STRATEGY =
      HibernateVersion.since74(SessionFactoryOptions.class, "getTemporalTableStrategy");
  private static final @Nullable Method VERSION_END =
      HibernateVersion.SINCE_7_4
          ? HibernateVersion.since74(
              HibernateVersion.requireClass("org.hibernate.metamodel.mapping.TemporalMapping"),
              "getEndingColumnMapping")
          : null;
  private static final @Nullable Method ENTITY_STATES =
      HibernateVersion.since74(EntityPersister.class, "getAuxiliaryMapping");
  private static final List<Method> COLLECTION_HISTORIES =
      Stream.of("getTemporalMapping", "getAuditMapping")
          .flatMap(
              name ->
                  Stream.ofNullable(HibernateVersion.since74(PluralAttributeMapping.class, name)))
          .toList();

  private static final PrivateField NULLABLE =
      PrivateField.of(ToOneAttributeMapping.class, "isNullable");

  private Mappings() {}

  /** The entity that a many-to-one or one-to-one leads to; null for any other part. */
  public static @Nullable EntityMappingType toOneTarget(@Nullable ModelPart part) {
    return part instanceof ToOneAttributeMapping toOne ? toOne.getEntityMappingType() : null;
  }

  public static boolean isToOne(@Nullable ModelPart part) {
    return part instanceof ToOneAttributeMapping;
  }

  public static boolean hasNotFoundAction(ModelPart toOne) {
    return ((ToOneAttributeMapping) toOne).hasNotFoundAction();
  }

  public static boolean hasJoinTable(ModelPart toOne) {
    return ((ToOneAttributeMapping) toOne).hasJoinTable();
  }

  /** The target's attribute that a to-one refers to; null for its id. */
  public static @Nullable String referencedAttribute(ModelPart toOne) {
    return ((ToOneAttributeMapping) toOne).getReferencedPropertyName();
  }

  /** Whether the mapping names a query that loads the collection. */
  public static boolean hasOwnQuery(CollectionPersister persister) {
    return persister instanceof AbstractCollectionPersister own
        && own.getCollectionLoader() instanceof CollectionLoaderNamedQuery;
  }

  /** What keeps an entity's deleted rows or its history, if anything. */
  public static @Nullable Object rowStates(EntityPersister entity) {
    return ENTITY_STATES == null
        ? entity.getSoftDeleteMapping()
        : Reflection.invoke(ENTITY_STATES, entity);
  }

  public static boolean keepsHistory(PluralAttributeMapping collection) {
    return COLLECTION_HISTORIES.stream()
        .anyMatch(history -> Reflection.invoke(history, collection) != null);
  }

  /** The attribute with {@code @TenantId}, which may be a part of an embedded value. */
  public static @Nullable AttributeMapping tenantAttribute(EntityPersister entity) {
    return entity.getFactory().getDefinedFilterNames().contains(TENANT_FILTER)
        ? tenantAttributeOf(entity)
        : null;
  }

  private static @Nullable AttributeMapping tenantAttributeOf(ManagedMappingType type) {
    for (int i = 0; i < type.getNumberOfAttributeMappings(); i++) {
      AttributeMapping attribute = type.getAttributeMapping(i);
      AttributeMapping found =
          attribute instanceof EmbeddableValuedModelPart embedded
              ? tenantAttributeOf(embedded.getEmbeddableTypeDescriptor())
              : isTenant(attribute) ? attribute : null;
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private static boolean isTenant(AttributeMapping attribute) {
    // Within an embedded value, Hibernate would look for the generator among the entity's.
    return (attribute.getDeclaringType() instanceof EntityMappingType
            && attribute.getGenerator() instanceof TenantIdGeneration)
        || (attribute.getPropertyAccess().getGetter().getMember() instanceof AnnotatedElement member
            && member.isAnnotationPresent(TenantId.class));
  }

  /**
   * The column that ends a version of a row, where one table holds all versions; otherwise null.
   */
  public static @Nullable String endOfVersion(EntityPersister entity) {
    Object history = rowStates(entity.getRootEntityDescriptor().getEntityPersister());
    return VERSION_END != null
            && VERSION_END.getDeclaringClass().isInstance(history)
            && String.valueOf(
                    Reflection.invoke(
                        requireNonNull(HISTORY_STRATEGY),
                        entity.getFactory().getSessionFactoryOptions()))
                .equals("SINGLE_TABLE")
        ? ((SelectableMapping)
                requireNonNull(Reflection.invoke(VERSION_END, requireNonNull(history))))
            .getSelectionExpression()
        : null;
  }

  public static boolean keepsHistory(EntityPersister entity) {
    EntityPersister root = entity.getRootEntityDescriptor().getEntityPersister();
    return rowStates(root) != null && root.getSoftDeleteMapping() == null;
  }

  /** Whether a session reads rows as they were at an earlier time. */
  public static boolean readsThePast(SharedSessionContractImplementor session) {
    return AS_OF != null && Reflection.invoke(AS_OF, session.getLoadQueryInfluencers()) != null;
  }

  /**
   * Whether Hibernate sets the parts of such a value, rather than passing them to a constructor.
   */
  public static boolean isFilledBySetters(EmbeddableMappingType type) {
    EmbeddableInstantiator instantiator = type.getRepresentationStrategy().getInstantiator();
    return instantiator instanceof EmbeddableInstantiatorPojoStandard
        || instantiator instanceof EmbeddableInstantiatorPojoOptimized;
  }

  /** Has Hibernate expect a null key in a to-one that is mapped as mandatory. */
  public static void allowNull(ModelPart toOne) {
    NULLABLE.set(toOne, true);
  }
}
