package io.github.rowsieve.hibernate.internal.seam;

import java.util.List;
import java.util.stream.Stream;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceContributor;

/**
 * Knows whether Hibernate finds all the hooks that the guard needs. Packing jars into one can
 * overwrite their service files. The hooks work only together, so if one is lost, the others
 * install nothing and ask whether the unit may run so.
 */
public final class ServiceFiles {
  /** What to do about any lost service file. */
  public static final String REMEDY =
      "When jars are packed into one, their service files must be merged: use Maven Shade's"
          + " ServicesResourceTransformer, the assembly plugin's metaInf-services handler, or"
          + " Gradle Shadow's mergeServiceFiles().";

  private static final List<String> NEEDED =
      Stream.concat(
              Stream.ofNullable(
                  HibernateVersion.SINCE_7_4
                      ? "org.hibernate.engine.extension.spi.ExtensionIntegration"
                      : null),
              Stream.of(
                      Integrator.class,
                      ServiceContributor.class,
                      SessionFactoryServiceContributor.class)
                  .map(Class::getName))
          .toList();

  private static final String HOOKS =
      ServiceFiles.class.getPackageName().replaceFirst("seam$", "boot");

  private ServiceFiles() {}

  /** Throws if a hook is lost, whether or not anything is protected. */
  public static void require(SessionFactoryImplementor factory) {
    if (!areWhole(factory)) {
      throw failure(factory.getServiceRegistry());
    }
  }

  public static boolean areWhole(SessionFactoryImplementor factory) {
    // These services are installed only with all hooks found, which makes the usual answer cheap.
    return factory.getJdbcServices() instanceof StandardServices.Jdbc
        || areWhole(factory.getServiceRegistry());
  }

  public static boolean areWhole(ServiceRegistry services) {
    return lost(services).isEmpty();
  }

  public static IllegalStateException failure(ServiceRegistry services) {
    return new IllegalStateException(
        "RowSieve cannot guard this persistence unit, because its entries are missing from "
            + String.join(" and ", lost(services))
            + ". "
            + REMEDY);
  }

  private static List<String> lost(ServiceRegistry services) {
    ClassLoaderService classes = services.requireService(ClassLoaderService.class);
    return NEEDED.stream()
        .filter(
            service ->
                classes.loadJavaServices(classes.classForName(service)).stream()
                    .noneMatch(hook -> hook.getClass().getPackageName().equals(HOOKS)))
        .map(service -> "META-INF/services/" + service)
        .toList();
  }
}
