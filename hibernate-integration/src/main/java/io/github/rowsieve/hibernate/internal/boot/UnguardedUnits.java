package io.github.rowsieve.hibernate.internal.boot;

import static java.util.Objects.requireNonNullElse;

import io.github.rowsieve.hibernate.internal.policy.Settings;
import io.github.rowsieve.hibernate.internal.seam.ServiceFiles;
import java.util.function.BiPredicate;
import org.hibernate.boot.Metadata;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.RepresentationMode;
import org.hibernate.service.ServiceRegistry;

/** Refuses a unit that has protected entities and lacks some of the {@link ServiceFiles}. */
final class UnguardedUnits {
  private UnguardedUnits() {}

  /** Before a factory exists, and so before Hibernate touches the schema. */
  static void refuse(Metadata metadata, ServiceRegistry services) {
    if (ServiceFiles.areWhole(services)) {
      return;
    }
    BiPredicate<Class<?>, String> isProtected = protectedEntities(services);
    if (metadata.getEntityBindings().stream()
        .anyMatch(
            entity ->
                entity.hasPojoRepresentation()
                    && isProtected.test(
                        entity.getMappedClass(),
                        requireNonNullElse(entity.getJpaEntityName(), entity.getEntityName())))) {
      throw ServiceFiles.failure(services);
    }
  }

  /** For a hook that Hibernate calls only once the factory exists. */
  static void refuse(SessionFactoryImplementor factory) {
    if (ServiceFiles.areWhole(factory)) {
      return;
    }
    BiPredicate<Class<?>, String> isProtected = protectedEntities(factory.getServiceRegistry());
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(
            entity -> {
              if (entity.getRepresentationStrategy().getMode() == RepresentationMode.POJO
                  && isProtected.test(
                      entity.getMappedClass(),
                      requireNonNullElse(entity.getJpaEntityName(), entity.getEntityName()))) {
                throw ServiceFiles.failure(factory.getServiceRegistry());
              }
            });
  }

  private static BiPredicate<Class<?>, String> protectedEntities(ServiceRegistry services) {
    Settings settings = SettingsReader.read(services);
    return settings.protectedEntities(settings.wholePolicy());
  }
}
