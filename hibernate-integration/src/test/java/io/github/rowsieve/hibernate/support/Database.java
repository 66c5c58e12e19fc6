package io.github.rowsieve.hibernate.support;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import java.net.URL;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A real database with one set of entities. It is embedded H2 unless the system property {@code
 * test.jdbc.url} names another. Each test starts from the same rows, and brings its own policy.
 */
public final class Database
    implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  private static final String URL =
      System.getProperty(
          "test.jdbc.url",
          "jdbc:h2:mem:test;DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=10000;QUERY_CACHE_SIZE=500");

  /** The settings that switch every cache on. */
  @SuppressWarnings("MutablePublicArray") // It is passed as varargs.
  public static final Object[] CACHES = {
    "hibernate.cache.use_second_level_cache",
    true,
    "hibernate.cache.use_query_cache",
    true,
    "hibernate.javax.cache.missing_cache_strategy",
    "create",
    "hibernate.generate_statistics",
    true
  };

  private final List<Class<?>> entities;
  private final Consumer<EntityManager> seed;
  private final List<EntityManagerFactory> factories = new ArrayList<>();
  private final List<String> statements = Collections.synchronizedList(new ArrayList<>());
  private final Map<String, Object> common = new HashMap<>();
  private EntityManagerFactory open;
  private EntityManagerFactory guarded;

  public Database(Consumer<EntityManager> seed, Class<?>... entities) {
    this.entities = List.of(entities);
    this.seed = seed;
  }

  /** Adds a setting that the mapping needs, to every unit. */
  public Database with(String setting, Object value) {
    common.put(setting, value);
    return this;
  }

  public static boolean is(String product) {
    return URL.startsWith("jdbc:" + product);
  }

  public static boolean isMariaDbOrMySql() {
    return is("mariadb") || is("mysql");
  }

  public static Connection connect() throws SQLException {
    return DriverManager.getConnection(URL);
  }

  public static PersistenceConfiguration configuration(List<Class<?>> entities) {
    PersistenceConfiguration configuration =
        new PersistenceConfiguration("test").property(PersistenceConfiguration.JDBC_URL, URL);
    entities.forEach(configuration::managedClass);
    return configuration.property("hibernate.cache.use_second_level_cache", false);
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    open =
        configuration(entities)
            .properties(common)
            .property("hibernate.hbm2ddl.auto", "create-drop")
            .createEntityManagerFactory();
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    open.getSchemaManager().truncate();
    change(seed);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    factories.stream().filter(EntityManagerFactory::isOpen).forEach(EntityManagerFactory::close);
    factories.clear();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    open.close();
  }

  /** Starts a persistence unit with a policy, and with settings given as name, value, name, ... */
  public EntityManagerFactory start(Policy.Builder policy, Object... settings) {
    PersistenceConfiguration configuration =
        configuration(entities)
            .properties(common)
            .property(RowSieveSettings.POLICY, policy.build())
            .property(
                "hibernate.session_factory.statement_inspector",
                (StatementInspector)
                    sql -> {
                      statements.add(sql);
                      return sql;
                    });
    for (int i = 0; i < settings.length; i += 2) {
      configuration.property((String) settings[i], settings[i + 1]);
    }
    guarded = configuration.createEntityManagerFactory();
    factories.add(guarded);
    statements.clear();
    return guarded;
  }

  /** The message with which start-up refuses a policy. */
  public String startupError(Policy.Builder policy, Object... settings) {
    Throwable failure = catchThrowable(() -> start(policy, settings));
    assertThat(failure).as("start-up failure").isNotNull();
    return cause(failure, RuleException.class).getMessage();
  }

  public EntityManagerFactory factory() {
    return guarded;
  }

  /** The SQL that the guarded unit has run since the last call. */
  public List<String> sql() {
    List<String> copy = List.copyOf(statements);
    statements.clear();
    return copy;
  }

  /**
   * Runs a transaction as a user, or with no access if that is null. It commits unless it is
   * doomed.
   */
  public <T> T call(UserAccess access, Function<EntityManager, T> work) {
    try (EntityManager em = guarded.createEntityManager()) {
      if (access != null) {
        RowSieve.enable(em, access);
      }
      em.getTransaction().begin();
      try {
        T result = work.apply(em);
        if (em.getTransaction().isActive() && !em.getTransaction().getRollbackOnly()) {
          em.getTransaction().commit();
        }
        return result;
      } finally {
        if (em.getTransaction().isActive()) {
          em.getTransaction().rollback();
        }
      }
    }
  }

  public void run(UserAccess access, Consumer<EntityManager> work) {
    call(
        access,
        em -> {
          work.accept(em);
          return null;
        });
  }

  public void stateless(UserAccess access, Consumer<StatelessSession> work) {
    guarded
        .unwrap(SessionFactory.class)
        .inStatelessTransaction(
            session -> {
              RowSieve.enable(session, access);
              work.accept(session);
            });
  }

  /** A query's rows as text, such as {@code "1:a 2:null"}. */
  public String rows(UserAccess access, String hql) {
    return call(access, em -> query(em, hql));
  }

  public static String query(EntityManager em, String hql) {
    return text(em.createQuery(hql).getResultList());
  }

  public static String text(Collection<?> rows) {
    return rows.stream()
        .map(
            row ->
                row instanceof Object[] cells
                    ? Stream.of(cells).map(String::valueOf).collect(joining(":"))
                    : String.valueOf(row))
        .collect(joining(" "));
  }

  /** What the database holds, read through a unit that has no policy. */
  public String stored(String hql) {
    return open.callInTransaction(em -> query(em, hql));
  }

  /** Changes the database through a unit that has no policy, as another application would. */
  public void change(Consumer<EntityManager> work) {
    open.runInTransaction(work);
  }

  public void change(String hql) {
    change(em -> em.createQuery(hql).executeUpdate());
  }

  /** Asserts a denial, which a commit may have wrapped, and returns an assertion on its message. */
  public static org.assertj.core.api.AbstractStringAssert<?> denied(Runnable action) {
    Throwable failure = catchThrowable(action::run);
    assertThat(failure).as("a denial").isNotNull();
    return assertThat(cause(failure, AccessViolationException.class).getMessage());
  }

  public static <T extends Throwable> T cause(Throwable failure, Class<T> type) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return type.cast(cause);
      }
    }
    throw new AssertionError("Expected a " + type.getSimpleName(), failure);
  }

  /**
   * The result is the same if the other transaction commits before the step starts to wait for it.
   */
  public static <T> T whileAnotherCommits(String sql, Supplier<T> step) {
    try (Connection other = connect();
        Statement statement = other.createStatement()) {
      other.setAutoCommit(false);
      statement.execute(sql);
      CompletableFuture<Void> commit =
          CompletableFuture.runAsync(
              () -> assertThatCode(other::commit).doesNotThrowAnyException(),
              CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS));
      try {
        return step.get();
      } finally {
        commit.join();
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
