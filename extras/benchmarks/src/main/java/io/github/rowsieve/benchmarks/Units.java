package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieveSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.classloading.internal.ClassLoaderServiceImpl;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.cfg.BatchSettings;
import org.hibernate.cfg.Configuration;
import org.hibernate.cfg.JdbcSettings;
import org.hibernate.engine.jdbc.connections.internal.UserSuppliedConnectionProviderImpl;
import org.jspecify.annotations.Nullable;

/** Session factories with RowSieve and with none of it. */
final class Units {
  static final List<Class<?>> ENTITIES =
      List.of(
          Document.class, Link.Manager.class, Link.Deputy.class, Link.Auditor.class, Memo.class);

  private Units() {}

  /** Has a role for each {@link Rule}, by its name, and the roles Deputy and Auditor. */
  static Policy.Builder policy() {
    Policy.Builder policy =
        Policy.builder()
            .allow("Deputy", Document.class, Rule.linkRule("DeputyLink"))
            .allow("Auditor", Document.class, Rule.linkRule("AuditorLink"));
    for (Rule rule : Rule.values()) {
      policy.allow(rule.name(), Document.class, rule.text, Right.READ, Right.INSERT, Right.UPDATE);
    }
    return policy;
  }

  static SessionFactory guarded(
      Connection connection, List<Class<?>> entities, Policy policy, String... mappingFiles) {
    Configuration configuration =
        configuration(new ClassLoaderServiceImpl(), only(connection), entities, mappingFiles);
    configuration.getProperties().put(RowSieveSettings.POLICY, policy);
    return configuration.buildSessionFactory();
  }

  static SessionFactory plain(
      Connection connection, List<Class<?>> entities, String... mappingFiles) {
    return configuration(new WithoutRowSieve(), only(connection), entities, mappingFiles)
        .buildSessionFactory();
  }

  /** One call of an application: a session, a transaction and some work. */
  static Object call(SessionFactory factory, Function<Session, Object> work) {
    try (Session session = factory.openSession()) {
      session.beginTransaction();
      try {
        Object result = work.apply(session);
        session.getTransaction().commit();
        return result;
      } catch (RuntimeException failure) {
        session.getTransaction().rollback();
        throw failure;
      }
    }
  }

  /**
   * A factory for several threads, each with a connection of its own. With no policy, it is plain.
   */
  static SessionFactory shared(
      Supplier<Connection> connections, List<Class<?>> entities, @Nullable Policy policy) {
    Configuration configuration =
        configuration(
            policy == null ? new WithoutRowSieve() : new ClassLoaderServiceImpl(),
            connections,
            entities,
            new String[0]);
    if (policy != null) {
      configuration.getProperties().put(RowSieveSettings.POLICY, policy);
    }
    return configuration.buildSessionFactory();
  }

  private static Supplier<Connection> only(Connection connection) {
    try {
      connection.setAutoCommit(false);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    return () -> connection;
  }

  private static Configuration configuration(
      ClassLoaderService services,
      Supplier<Connection> connection,
      List<Class<?>> entities,
      String[] mappingFiles) {
    Logger.getLogger("").setLevel(Level.SEVERE);
    Configuration configuration =
        new Configuration(
            new BootstrapServiceRegistryBuilder().applyClassLoaderService(services).build());
    entities.forEach(configuration::addAnnotatedClass);
    List.of(mappingFiles).forEach(configuration::addResource);
    configuration
        .getProperties()
        .put(JdbcSettings.CONNECTION_PROVIDER, new OneConnection(connection));
    return configuration
        .setProperty(JdbcSettings.CONNECTION_PROVIDER_DISABLES_AUTOCOMMIT, true)
        .setProperty(BatchSettings.STATEMENT_BATCH_SIZE, 100);
  }

  /** Hides RowSieve's hooks, as if its jar were missing. */
  @SuppressWarnings("serial")
  private static final class WithoutRowSieve extends ClassLoaderServiceImpl {
    @Override
    public <S> Collection<S> loadJavaServices(Class<S> contract) {
      return super.loadJavaServices(contract).stream()
          .filter(service -> !service.getClass().getName().startsWith("io.github.rowsieve."))
          .toList();
    }
  }

  @SuppressWarnings("serial")
  private static final class OneConnection extends UserSuppliedConnectionProviderImpl {
    private final Supplier<Connection> connection;

    OneConnection(Supplier<Connection> connection) {
      this.connection = connection;
    }

    @Override
    public Connection getConnection() {
      return connection.get();
    }

    @Override
    public void closeConnection(Connection lent) {}
  }
}
