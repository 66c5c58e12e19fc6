package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.statement.GuardedJdbcServices;
import java.util.List;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.engine.extension.spi.ExtensionIntegration;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceContributor;

/**
 * Knows whether Hibernate finds all the hooks that the guard needs. Packing jars into one can
 * overwrite their service files. The hooks work only together, so if one is lost, the others
 * install nothing and ask {@link UnguardedUnits} whether the unit may run so.
 */
public final class ServiceFiles {
  /** What to do about any lost service file. */
  public static final String REMEDY =
      "When jars are packed into one, their service files must be merged: use Maven Shade's"
          + " ServicesResourceTransformer, the assembly plugin's metaInf-services handler, or"
          + " Gradle Shadow's mergeServiceFiles().";

  private static final List<Entry> NEEDED =
      List.of(
          new Entry(ExtensionIntegration.class, SessionHook.class),
          new Entry(Integrator.class, GuardIntegrator.class),
          new Entry(ServiceContributor.class, RegistryHooks.class),
          new Entry(SessionFactoryServiceContributor.class, FactoryHook.class));

  private record Entry(Class<?> service, Class<?> hook) {}

  private ServiceFiles() {}

  /** Throws if a hook is lost, whether or not anything is protected. */
  public static void require(SessionFactoryImplementor factory) {
    if (!areWhole(factory)) {
      throw failure(factory.getServiceRegistry());
    }
  }

  static boolean areWhole(SessionFactoryImplementor factory) {
    // These services are installed only with all hooks found, which makes the usual answer cheap.
    return factory.getJdbcServices() instanceof GuardedJdbcServices
        || areWhole(factory.getServiceRegistry());
  }

  static boolean areWhole(ServiceRegistry services) {
    return lost(services).isEmpty();
  }

  static IllegalStateException failure(ServiceRegistry services) {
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
            entry ->
                classes.loadJavaServices(entry.service()).stream()
                    .noneMatch(entry.hook()::isInstance))
        .map(entry -> "META-INF/services/" + entry.service().getName())
        .toList();
  }
}
