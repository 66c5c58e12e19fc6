package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.load.GuardedPersisters;
import io.github.rowsieve.hibernate.internal.statement.GuardedHqlTranslator;
import io.github.rowsieve.hibernate.internal.statement.GuardedJdbcServices;
import io.github.rowsieve.hibernate.internal.statement.GuardedSqmTranslators;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.boot.internal.MetadataImpl;
import org.hibernate.boot.internal.SessionFactoryBuilderImpl;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.boot.spi.SessionFactoryBuilderImplementor;
import org.hibernate.boot.spi.SessionFactoryBuilderService;
import org.hibernate.cfg.QuerySettings;
import org.hibernate.engine.jdbc.spi.JdbcServices;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.service.Service;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.ServiceRegistryImplementor;

/** Puts RowSieve's services and translators into each service registry. */
public final class RegistryHooks implements ServiceContributor {

  @Override
  public void contribute(StandardServiceRegistryBuilder registry) {
    if (!ServiceFiles.areWhole(registry.getBootstrapServiceRegistry())) {
      registry.addInitiator(initiator(SessionFactoryBuilderService.class, CheckingBuilders::new));
      return;
    }
    registry.addInitiator(initiator(JdbcServices.class, services -> new GuardedJdbcServices()));
    registry.addInitiator(initiator(PersisterFactory.class, GuardedPersisters::new));
    // An application's own translator stays; start-up then says that the two do not go together.
    registry
        .getSettings()
        .putIfAbsent(QuerySettings.SEMANTIC_QUERY_PRODUCER, GuardedHqlTranslator.class.getName());
    registry
        .getSettings()
        .putIfAbsent(
            QuerySettings.SEMANTIC_QUERY_TRANSLATOR, GuardedSqmTranslators.class.getName());
  }

  /** A service that is shown the mappings before a factory is built. */
  @SuppressWarnings("serial") // Services are Serializable in name only.
  private record CheckingBuilders(ServiceRegistryImplementor services)
      implements SessionFactoryBuilderService {
    @Override
    public SessionFactoryBuilderImplementor createSessionFactoryBuilder(
        MetadataImpl metadata, BootstrapContext bootstrap) {
      UnguardedUnits.refuse(metadata, services);
      return new SessionFactoryBuilderImpl(metadata, bootstrap);
    }
  }

  private static <S extends Service> StandardServiceInitiator<S> initiator(
      Class<S> role, Function<ServiceRegistryImplementor, S> create) {
    return new StandardServiceInitiator<>() {
      @Override
      public Class<S> getServiceInitiated() {
        return role;
      }

      @Override
      public S initiateService(Map<String, Object> settings, ServiceRegistryImplementor services) {
        return create.apply(services);
      }
    };
  }
}
