package io.github.rowsieve.hibernate.internal.seam;

import java.util.List;
import java.util.function.Consumer;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.internal.SessionFactoryBuilderImpl;
import org.hibernate.boot.spi.SessionFactoryBuilderService;
import org.hibernate.engine.jdbc.internal.JdbcServicesImpl;
import org.hibernate.persister.internal.PersisterFactoryImpl;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.service.spi.ServiceRegistryImplementor;

/** Hibernate's own implementations of the services that RowSieve stands in for. */
@SuppressWarnings("serial") // Services are Serializable in name only.
public final class StandardServices {
  public static final List<Class<?>> ENTITY_PERSISTER_PARAMETERS =
      List.of(PersisterFactoryImpl.ENTITY_PERSISTER_CONSTRUCTOR_ARGS);
  public static final List<Class<?>> COLLECTION_PERSISTER_PARAMETERS =
      List.of(PersisterFactoryImpl.COLLECTION_PERSISTER_CONSTRUCTOR_ARGS);

  private StandardServices() {}

  /** For a subclass, since Hibernate configures this service through its class. */
  public abstract static class Jdbc extends JdbcServicesImpl {
    protected Jdbc() {}
  }

  public static PersisterFactory persisters(ServiceRegistryImplementor services) {
    PersisterFactoryImpl standard = new PersisterFactoryImpl();
    standard.injectServices(services);
    return standard;
  }

  /** The usual service, which first shows the mappings to a check. */
  public static SessionFactoryBuilderService factoryBuilders(Consumer<Metadata> check) {
    return (metadata, bootstrap) -> {
      check.accept(metadata);
      return new SessionFactoryBuilderImpl(metadata, bootstrap);
    };
  }
}
