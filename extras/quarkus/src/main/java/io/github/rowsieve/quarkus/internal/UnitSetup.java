package io.github.rowsieve.quarkus.internal;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.quarkus.arc.Arc;
import io.quarkus.arc.ClientProxy;
import io.quarkus.arc.InstanceHandle;
import io.quarkus.hibernate.orm.runtime.integration.HibernateOrmIntegrationRuntimeInitListener;
import io.quarkus.hibernate.orm.runtime.service.FlatClassLoaderService;
import io.quarkus.narayana.jta.QuarkusTransaction;
import io.smallrye.config.EnvConfigSource;
import jakarta.enterprise.context.ContextNotActiveException;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.persistence.EntityManagerFactory;
import jakarta.transaction.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;
import org.eclipse.microprofile.config.spi.ConfigSource;
import org.hibernate.boot.cfgxml.spi.LoadedConfig;
import org.hibernate.boot.registry.BootstrapServiceRegistry;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.service.spi.ServiceContributor;
import org.jspecify.annotations.Nullable;

/**
 * Gives one persistence unit RowSieve's services and settings. Quarkus builds the unit's service
 * registry anew at run time, with no contributor's.
 */
final class UnitSetup implements HibernateOrmIntegrationRuntimeInitListener {
  private static final List<String> PROPERTIES =
      List.of(
          RowSieveSettings.DEFAULT_MODE,
          RowSieveSettings.ROLE_FILES,
          RowSieveSettings.UNLISTED_ENTITIES,
          RowSieveSettings.NATIVE_SQL,
          RowSieveSettings.ESTIMATES);

  private final boolean severalUnits;

  UnitSetup(boolean severalUnits) {
    this.severalUnits = severalUnits;
  }

  /** Notes what RowSieve adds to a registry under any other bootstrap. */
  private static final class Contributions extends StandardServiceRegistryBuilder {
    final List<StandardServiceInitiator<?>> initiators = new ArrayList<>();

    Contributions(BootstrapServiceRegistry bootstrap) {
      super(bootstrap, new HashMap<>(), LoadedConfig.baseline());
    }

    @Override
    public StandardServiceRegistryBuilder addInitiator(StandardServiceInitiator<?> initiator) {
      initiators.add(initiator);
      return this;
    }
  }

  private static Contributions contributions() {
    try (BootstrapServiceRegistry bootstrap =
        new BootstrapServiceRegistryBuilder()
            .applyClassLoaderService(FlatClassLoaderService.INSTANCE)
            .build()) {
      Contributions registry = new Contributions(bootstrap);
      FlatClassLoaderService.INSTANCE.loadJavaServices(ServiceContributor.class).stream()
          .filter(
              contributor ->
                  contributor.getClass().getName().startsWith(RowSieve.class.getPackageName()))
          .forEach(contributor -> contributor.contribute(registry));
      return registry;
    }
  }

  @Override
  public List<StandardServiceInitiator<?>> contributeServiceInitiators() {
    return contributions().initiators;
  }

  @Override
  public void contributeRuntimeProperties(BiConsumer<String, Object> settings) {
    contributions().getSettings().forEach(settings);
    readProperties(ConfigProvider.getConfig(), settings);
    Instance<Policy> policy = Arc.container().select(Policy.class, Any.Literal.INSTANCE);
    if (!policy.isUnsatisfied()) {
      settings.accept(RowSieveSettings.POLICY, ClientProxy.unwrap(policy.get()));
    }
    settings.accept(RowSieveSettings.SEVERAL_UNITS, severalUnits);
    settings.accept(RowSieveSettings.ACCESS_PROVIDER, (AccessProvider) UnitSetup::access);
    settings.accept(
        RowSieveSettings.ACCESS_LISTENER,
        Arc.container().listAll(AccessListener.class).stream().map(InstanceHandle::get).toList());
  }

  /**
   * They are written with hyphens, as Quarkus's own are. RowSieve itself reports a name that it
   * does not know.
   */
  private static void readProperties(Config config, BiConsumer<String, Object> settings) {
    Set<String> names = new TreeSet<>();
    PROPERTIES.forEach(name -> names.add(name.replace('_', '-')));
    for (ConfigSource source : config.getConfigSources()) {
      // A variable such as ROWSIEVE_VERSION is no setting.
      if (!(source instanceof EnvConfigSource)) {
        source.getPropertyNames().stream()
            .map(name -> name.replaceFirst("^%[^.]*\\.", ""))
            .filter(name -> name.startsWith("rowsieve."))
            .forEach(names::add);
      }
    }
    names.forEach(
        name ->
            config
                .getOptionalValue(name, String.class)
                .ifPresent(
                    value ->
                        settings.accept(
                            System.getProperty(name) == null
                                    || PROPERTIES.contains(name.replace('-', '_'))
                                ? name.replace('-', '_')
                                : name,
                            value)));
  }

  /**
   * With no transaction, a provider's own {@code EntityManager} would be the request's session,
   * which is just being opened.
   */
  private static @Nullable UserAccess access(EntityManagerFactory factory) {
    AccessProvider provider = Arc.container().select(AccessProvider.class).get();
    try {
      return QuarkusTransaction.getStatus() == Status.STATUS_NO_TRANSACTION
          ? QuarkusTransaction.requiringNew()
              .call(() -> Optional.ofNullable(provider.access(factory)))
              .orElse(null)
          : provider.access(factory);
    } catch (ContextNotActiveException noRequest) {
      return null;
    }
  }
}
