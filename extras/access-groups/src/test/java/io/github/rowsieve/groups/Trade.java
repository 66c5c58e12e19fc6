package io.github.rowsieve.groups;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.OtherFields;
import io.github.rowsieve.annotations.RestrictedField;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.groups.Directory.AccessGroup;
import io.github.rowsieve.groups.Directory.Profile;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PersistenceConfiguration;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/**
 * A sample application on a real database, with the tables made by the module's own script.
 *
 * <pre>
 * Partner      access group     Invoice  organization  partner
 * 1 Buyer      1 Buyers         1        1             1
 * 2 Supplier   2 Suppliers      2        1             2
 * 3 Other      none             3        2             1
 *                               4        2             2
 *                               5        3             3
 * </pre>
 */
abstract class Trade {
  static final String URL =
      System.getProperty(
          "test.jdbc.url", "jdbc:h2:mem:groups;DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=10000");
  static final long BUYERS = 1;
  static final long SUPPLIERS = 2;
  static final ThreadLocal<String> SIGNED_IN = new ThreadLocal<>();
  private static final List<String> TABLES =
      List.of(
          "Invoice",
          "Partner",
          "PartnerGroup",
          "rs_settings",
          "rs_exception",
          "rs_grant",
          "rs_limit_value",
          "rs_limit",
          "rs_group_user_group",
          "rs_group_user",
          "rs_group",
          "rs_profile_role",
          "rs_profile",
          "rs_user_group_user",
          "rs_user_group",
          "rs_user",
          "rs_kind");

  private final List<EntityManagerFactory> factories = new ArrayList<>();
  EntityManagerFactory factory;
  AccessGroups groups;

  @Entity(name = "PartnerGroup")
  @FullRights(roles = "Administrator")
  static class PartnerGroup {
    @Id long id;
  }

  @Entity(name = "Partner")
  @Allow(roles = "Reader")
  @OtherFields(roles = "Reader", rule = "#ByValues(\"Partners\", \"accessGroup\")")
  @Allow(roles = "Writer", rights = Right.UPDATE, rule = "#ByValues(\"Partners\", \"accessGroup\")")
  static class Partner {
    @Id long id;

    @RestrictedField(roles = "Reader", rule = "#ListedByValues(\"Partners\", \"accessGroup\")")
    String name;

    @ManyToOne(fetch = FetchType.LAZY)
    PartnerGroup accessGroup;
  }

  @Entity(name = "Invoice")
  @Allow(roles = "Reader", rule = Invoice.RULE)
  @Allow(
      roles = "Writer",
      rights = {Right.INSERT, Right.UPDATE, Right.DELETE},
      rule = Invoice.RULE)
  static class Invoice {
    static final String RULE =
        "#ByValues(\"Organization\", \"organization\", \"Partners\", \"partner.accessGroup\")";

    @Id long id;
    long organization;
    int total;

    @ManyToOne(fetch = FetchType.LAZY)
    Partner partner;
  }

  @BeforeEach
  void install() throws SQLException {
    try (Connection connection = DriverManager.getConnection(URL);
        Statement sql = connection.createStatement()) {
      AccessGroups.installSchema(connection);
      AccessGroups.installSchema(connection);
      sql.execute("create table PartnerGroup (id bigint primary key)");
      sql.execute(
          "create table Partner (id bigint primary key, name varchar(255), accessGroup_id bigint)");
      sql.execute(
          "create table Invoice (id bigint primary key, organization bigint not null, total integer not null, partner_id bigint)");
      sql.execute("insert into PartnerGroup values (1), (2)");
      sql.execute(
          "insert into Partner values (1, 'Buyer', 1), (2, 'Supplier', 2), (3, 'Other', null)");
      sql.execute(
          "insert into Invoice values (1, 1, 10, 1), (2, 1, 20, 2), (3, 2, 30, 1), (4, 2, 40, 2), (5, 3, 50, 3)");
    }
    factory = node(Policy.builder(), "validate");
    groups = AccessGroups.start(factory, "Organization", "Partners");
    RowSieve.runPrivileged(
        () ->
            groups.change(
                editor -> {
                  Stream.of("admin", "ann", "bob").forEach(editor::addUser);
                  editor.save(new Profile("Administration", Set.of("Administrator"), Map.of()));
                  editor.save(new Profile("Clerk", Set.of("Reader", "Writer"), Map.of()));
                  editor.save(new Profile("Viewer", Set.of("Reader"), Map.of()));
                  editor.save(
                      new AccessGroup(
                          "Administrators", "Administration", Set.of("admin"), Set.of(), Map.of()));
                }));
  }

  /** Another instance of the application, on the same database. */
  EntityManagerFactory node(Policy.Builder more, String schemaAction) {
    EntityManagerFactory node =
        new PersistenceConfiguration("trade")
            .mappingFile(AccessGroups.MAPPING_FILE)
            .property(RowSieveSettings.ACCESS_PROVIDER, AccessGroups.provider(SIGNED_IN::get))
            .managedClass(PartnerGroup.class)
            .managedClass(Partner.class)
            .managedClass(Invoice.class)
            .property(PersistenceConfiguration.JDBC_URL, URL)
            .property(RowSieveSettings.POLICY, more.build())
            .property("hibernate.hbm2ddl.auto", schemaAction)
            .createEntityManagerFactory();
    factories.add(node);
    return node;
  }

  @AfterEach
  void drop() throws SQLException {
    SIGNED_IN.remove();
    factories.forEach(EntityManagerFactory::close);
    factories.clear();
    try (Connection connection = DriverManager.getConnection(URL);
        Statement sql = connection.createStatement()) {
      for (String table : TABLES) {
        sql.execute("drop table if exists " + table + " cascade");
      }
    }
  }

  void administer(Consumer<Editor> change) {
    SIGNED_IN.set("admin");
    groups.change(change);
  }

  static AccessGroup group(
      String name, String profile, String user, Map<String, Restriction> restrictions) {
    return new AccessGroup(name, profile, Set.of(user), Set.of(), restrictions);
  }

  <T> T as(String user, Function<EntityManager, T> work) {
    SIGNED_IN.set(user);
    return factory.callInTransaction(work);
  }

  String rows(String user, String hql) {
    return as(user, em -> em.createQuery(hql, Object.class).getResultList().toString());
  }

  String invoices(String user) {
    return rows(user, "select allowed id from Invoice order by id");
  }

  Set<Long> changeable(String user) {
    return as(
        user, em -> RowSieve.canEach(em, Right.UPDATE, Invoice.class, List.of(1L, 2L, 3L, 4L, 5L)));
  }
}
