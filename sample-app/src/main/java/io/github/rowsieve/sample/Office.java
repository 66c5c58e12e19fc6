package io.github.rowsieve.sample;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.model.UseRls;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.Dependent;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import jakarta.persistence.PersistenceConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.cfg.JdbcSettings;
import org.hibernate.resource.jdbc.spi.StatementInspector;

/**
 * The application's database, in memory and filled with sample data, and the way to sign in to it.
 */
@Dependent
public class Office implements AutoCloseable {
  public static final long MANAGER_A = 1;
  public static final long MANAGER_B = 2;

  private final List<String> statements = new ArrayList<>();
  private final EntityManagerFactory factory;

  public Office() {
    this(Policy.builder().build());
  }

  /** Takes roles to add to those that the entities declare. */
  Office(Policy moreRoles) {
    StatementInspector recorder =
        sql -> {
          statements.add(sql);
          return sql;
        };
    factory =
        Persistence.createEntityManagerFactory(
            "trading",
            Map.of(
                PersistenceConfiguration.JDBC_URL, "jdbc:h2:mem:" + UUID.randomUUID(),
                JdbcSettings.STATEMENT_INSPECTOR, recorder,
                RowSieveSettings.POLICY, moreRoles));
  }

  /** Works out a user's session parameters, as 1C's session module does. */
  public UserAccess signIn(long user, String role) {
    boolean useRls =
        RowSieve.callPrivileged(
            () -> factory.callInTransaction(session -> session.find(UseRls.class, 1L).isOn()));
    return UserAccess.of(role).with("CurrentUser", user).with("UseRLS", useRls);
  }

  public EntityManagerFactory factory() {
    return factory;
  }

  /** Runs one transaction under an access. */
  public <T> T call(UserAccess access, Function<EntityManager, T> work) {
    statements.clear();
    return factory.callInTransaction(
        session -> {
          RowSieve.enable(session, access);
          T result = work.apply(session);
          session.flush();
          return result;
        });
  }

  /** Changes something as the administrator. */
  public void administer(Consumer<EntityManager> change) {
    call(
        UserAccess.of(Roles.ADMINISTRATOR),
        session -> {
          change.accept(session);
          return true;
        });
  }

  /** The SQL of the last transaction. */
  public List<String> lastSql() {
    return List.copyOf(statements);
  }

  @PreDestroy
  @Override
  public void close() {
    factory.close();
  }
}
