package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.Formula;
import org.hibernate.boot.model.naming.Identifier;
import org.hibernate.boot.model.naming.PhysicalNamingStrategyStandardImpl;
import org.hibernate.engine.jdbc.env.spi.JdbcEnvironment;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Tables of one name in two schemas are two tables. */
class SchemasTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  /** Each ends like one of Hibernate's aliases. */
  private static final String SALES = "rowsieve_sales_1_0";

  private static final String ARCHIVE = "rowsieve_archive_1_0";

  @Entity(name = "Sale")
  @Table(name = "Deal", schema = SALES, catalog = SALES)
  static class Sale {
    @Id Long id = 1L;
    long owner = 2;
  }

  @Entity(name = "OldSale")
  @Table(name = "Deal", schema = ARCHIVE, catalog = ARCHIVE)
  static class OldSale {
    @Id Long id = 1L;
    long owner = 3;

    @Formula("(select max(d.owner) from " + SALES + ".Deal d)")
    long ofSales;

    @Formula("(select max(d.owner) from " + ARCHIVE + ".Deal d)")
    long ofArchive;

    @Formula("(select max(d.owner) from Deal d)")
    long onSearchPath;
  }

  /** To Hibernate, MariaDB has only catalogs. The others take none in a name. */
  public static class Naming extends PhysicalNamingStrategyStandardImpl {
    @Override
    public Identifier toPhysicalCatalogName(Identifier name, JdbcEnvironment environment) {
      return Database.isMariaDbOrMySql() ? name : null;
    }
  }

  private static void forEachSchema(String template) throws SQLException {
    try (Connection connection = Database.connect();
        Statement statement = connection.createStatement()) {
      for (String schema : List.of(SALES, ARCHIVE)) {
        statement.execute(template.replace("SCHEMA_NAME", schema));
      }
    }
  }

  @AfterEach
  void drop() throws SQLException {
    forEachSchema("drop schema SCHEMA_NAME" + (Database.isMariaDbOrMySql() ? "" : " cascade"));
  }

  @Test
  void onlyTheProtectedOneIsGuarded() throws SQLException {
    forEachSchema("create schema if not exists SCHEMA_NAME");
    try (EntityManagerFactory factory =
            Database.configuration(List.of(Sale.class, OldSale.class))
                .property("hibernate.physical_naming_strategy", Naming.class.getName())
                .property("hibernate.hbm2ddl.auto", "create")
                .property(
                    RowSieveSettings.POLICY,
                    Policy.builder().allow("R", Sale.class, "owner = &Me").build())
                .createEntityManagerFactory();
        EntityManager em = factory.createEntityManager()) {
      RowSieve.runPrivileged(
          () ->
              factory.runInTransaction(
                  seed -> Stream.of(new Sale(), new OldSale()).forEach(seed::persist)));
      RowSieve.enable(em, USER);

      assertThat(Database.query(em, "select allowed owner from Sale")).isEmpty();
      assertThat(Database.query(em, "select owner, ofArchive from OldSale")).isEqualTo("3:3");
      denied(() -> Database.query(em, "select ofSales from OldSale"))
          .contains("the table " + SALES + ".Deal");
      denied(() -> Database.query(em, "select onSearchPath from OldSale"))
          .contains("the table Deal");
    }
  }
}
