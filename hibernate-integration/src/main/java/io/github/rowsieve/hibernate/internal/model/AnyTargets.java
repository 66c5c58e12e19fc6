package io.github.rowsieve.hibernate.internal.model;

import java.util.List;
import org.hibernate.HibernateException;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.DiscriminatedAssociationModelPart;
import org.hibernate.persister.entity.EntityPersister;

/** Finds the entities that an {@code @Any} reference can name. */
final class AnyTargets {
  private AnyTargets() {}

  static List<Class<?>> of(DiscriminatedAssociationModelPart any, List<EntityPersister> entities) {
    return among(any, entities).stream().<Class<?>>map(EntityPersister::getMappedClass).toList();
  }

  static List<EntityPersister> among(
      DiscriminatedAssociationModelPart any, List<EntityPersister> entities) {
    Class<?> declared = any.getJavaType().getJavaTypeClass();
    Class<?> key = any.getKeyPart().getJdbcMapping().getMappedJavaType().getJavaTypeClass();
    return entities.stream()
        .filter(entity -> declared.isAssignableFrom(entity.getMappedClass()))
        .filter(
            entity ->
                entity.getIdentifierMapping() instanceof BasicValuedModelPart id
                    && id.getJdbcMapping().getMappedJavaType().getJavaTypeClass() == key)
        .filter(entity -> hasDiscriminator(any, entity))
        .toList();
  }

  private static boolean hasDiscriminator(
      DiscriminatedAssociationModelPart any, EntityPersister entity) {
    try {
      return any.getDiscriminatorMapping()
              .getValueConverter()
              .getDetailsForEntityName(entity.getEntityName())
          != null;
    } catch (HibernateException none) {
      return false;
    }
  }
}
