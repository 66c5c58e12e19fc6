package io.github.rowsieve.hibernate.internal.seam;

import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.TenantId;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.generator.internal.TenantIdGeneration;
import org.hibernate.loader.ast.internal.CollectionLoaderNamedQuery;
import org.hibernate.mapping.SimpleValue;
import org.hibernate.mapping.Value;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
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

  private static final PrivateField FOREIGN_KEY_ENABLED =
      PrivateField.of(SimpleValue.class, "foreignKeyEnabled");
  private static final @Nullable Method ENTITY_STATES =
      HibernateVersion.since74(EntityPersister.class, "getAuxiliaryMapping");
  private static final List<Method> COLLECTION_HISTORIES =
      Stream.of("getTemporalMapping", "getAuditMapping")
          .flatMap(
              name ->
                  Stream.ofNullable(HibernateVersion.since74(PluralAttributeMapping.class, name)))
          .toList();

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
    return attribute.getGenerator() instanceof TenantIdGeneration
        || (attribute.getPropertyAccess().getGetter().getMember() instanceof AnnotatedElement member
            && member.isAnnotationPresent(TenantId.class));
  }

  public static void setForeignKeyEnabled(Value reference, boolean enabled) {
    FOREIGN_KEY_ENABLED.set(reference, enabled);
  }
}
