package io.github.rowsieve.sample.web.data;

import io.github.rowsieve.groups.AccessGroups;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.LocalDate;
import java.util.function.Function;
import java.util.stream.Stream;

/** The application's database, with its access groups. */
public record Company(EntityManagerFactory factory, AccessGroups groups, Clock clock)
    implements AutoCloseable {
  /** Creates the tables that are missing. */
  public static Company open(String jdbcUrl, Clock clock) throws SQLException {
    try (Connection connection = DriverManager.getConnection(jdbcUrl)) {
      AccessGroups.installSchema(connection);
      PersistenceConfiguration unit =
          new PersistenceConfiguration("company")
              .mappingFile(AccessGroups.MAPPING_FILE)
              .property(PersistenceConfiguration.JDBC_URL, jdbcUrl)
              .property(RowSieveSettings.UNLISTED_ENTITIES, "deny")
              .property("hibernate.connection.pool_size", 50)
              .property("hibernate.hbm2ddl.auto", "update");
      Stream.of(
              Organization.class,
              PartnerGroup.class,
              Partner.class,
              Item.class,
              Invoice.class,
              EditBan.class,
              Account.class,
              SignInRules.class)
          .forEach(unit::managedClass);
      EntityManagerFactory factory = unit.createEntityManagerFactory();
      return new Company(
          factory,
          AccessGroups.start(factory, Roles.ORGANIZATION_KIND, Roles.PARTNERS_KIND),
          clock);
    }
  }

  public LocalDate today() {
    return LocalDate.now(clock);
  }

  /** One transaction with no checks, for what the application does on its own behalf. */
  public <T> T privileged(Function<EntityManager, T> work) {
    return RowSieve.callPrivileged(() -> factory.callInTransaction(work));
  }

  @Override
  public void close() {
    factory.close();
  }
}
