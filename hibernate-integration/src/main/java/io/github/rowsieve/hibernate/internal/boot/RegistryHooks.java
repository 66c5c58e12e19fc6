package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.query.GuardedHqlTranslator;
import io.github.rowsieve.hibernate.internal.query.GuardedSqmTranslators;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import io.github.rowsieve.hibernate.internal.seam.ServiceFiles;
import io.github.rowsieve.hibernate.internal.seam.StandardServices;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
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
    Seam.requireSupportedHibernate();
    if (!ServiceFiles.areWhole(registry.getBootstrapServiceRegistry())) {
      registry.addInitiator(
          initiator(
              SessionFactoryBuilderService.class,
              services ->
                  StandardServices.factoryBuilders(
                      metadata -> UnguardedUnits.refuse(metadata, services))));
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
