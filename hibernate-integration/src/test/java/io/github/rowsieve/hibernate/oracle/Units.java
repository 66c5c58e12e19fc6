package io.github.rowsieve.hibernate.oracle;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.PersistenceConfiguration;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.MappingMetamodel;

/**
 * Two persistence units of one mapping on the same tables: one with no policy, and a guarded one.
 */
final class Units implements AutoCloseable {
  static final String TENANT = "a";
  static final String OTHER_TENANT = "b";

  /** May see and change the items of owner 1. */
  static final UserAccess NARROW = UserAccess.of("R").with("Me", 1L).with("Owners", List.of(1L));

  /** Has the same rule, which is true for every row. */
  static final UserAccess WIDE =
      UserAccess.of("R").with("Me", 9L).with("Owners", List.of(1L, 2L, 3L));

  final Mapping mapping;
  final Entities entities;
  final SessionFactory plain;
  private SessionFactory guarded;

  Units(Mapping mapping) {
    this.mapping = mapping;
    this.entities = SourceCompiler.compile(new MappingSource(mapping).text());
    this.plain = start(configuration().property("hibernate.hbm2ddl.auto", "create-drop"));
  }

  void startGuarded() {
    boolean cached = mapping.has(Option.CACHED);
    guarded =
        start(
            configuration()
                .property(RowSieveSettings.POLICY, policy())
                .property("hibernate.cache.use_second_level_cache", cached)
                .property("hibernate.cache.use_query_cache", cached)
                .property("hibernate.javax.cache.missing_cache_strategy", "create"));
  }

  private Policy policy() {
    Right[] rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE};
    Class<?> item = entities.itemClass();
    Policy.Builder policy = Policy.builder();
    String rule = mapping.rule().text;
    if (mapping.has(Option.MANDATORY)) {
      policy.require(item, rule);
      rule = "";
    }
    policy.allow("R", item, rule, Right.READ, Right.INSERT, Right.DELETE);
    if (mapping.has(Option.OLD_AND_NEW)) {
      String row = rule.startsWith("I FROM") ? Mapping.Rule.PERMIT_SUBQUERY.text : rule;
      policy.allowUpdate(
          "R", item, rule, (row.isEmpty() ? "" : "(" + row + ") AND ") + "stage >= OLD(stage)");
    } else {
      policy.allow("R", item, rule, Right.UPDATE);
    }
    String unless = "num < " + Rows.FIRST_GUARDED_FIELDS;
    if (mapping.has(Option.MASK)) {
      policy.maskField("R", item, "secret", unless);
    }
    if (mapping.has(Option.READ_ONLY)) {
      policy.readOnlyField("R", item, "seal", unless);
    }
    if (mapping.has(Option.PROTECTED_BOX)) {
      policy.allow("R", entities.boxClass(), "id < 1000", rights);
    }
    return policy.build();
  }

  SessionFactory guarded() {
    return guarded;
  }

  private PersistenceConfiguration configuration() {
    PersistenceConfiguration configuration =
        Database.configuration(entities.classes())
            // The next mapping has tables of the same names.
            .property("hibernate.query.mutation_strategy.global_temporary.drop_tables", true)
            .property(
                "hibernate.globally_quoted_identifiers",
                mapping.quoting() == Mapping.Quoting.GLOBAL);
    if (mapping.has(Option.BATCHES)) {
      configuration
          .property("hibernate.default_batch_fetch_size", 4)
          .property("hibernate.jdbc.batch_size", 3);
    }
    if (mapping.has(Option.TENANTS)) {
      configuration.property("hibernate.tenant_identifier_resolver", new OneTenant());
    }
    return configuration;
  }

  private static final class OneTenant implements CurrentTenantIdentifierResolver<String> {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return TENANT;
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }
  }

  private SessionFactory start(PersistenceConfiguration configuration) {
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(entities.getClass().getClassLoader());
    try {
      return configuration.createEntityManagerFactory().unwrap(SessionFactory.class);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  Session openForOtherTenant() {
    return plain.withOptions().tenantIdentifier((Object) OTHER_TENANT).openSession();
  }

  /** Deletes every row, whichever way the foreign keys run. */
  void empty() {
    Set<String> tables = new TreeSet<>();
    MappingMetamodel model = plain.unwrap(SessionFactoryImplementor.class).getMappingMetamodel();
    model.forEachEntityDescriptor(entity -> tables.addAll(List.of(entity.getPropertySpaces())));
    model.forEachCollectionDescriptor(
        collection ->
            tables.addAll(
                collection.isOneToMany() ? List.of() : List.of(collection.getTableName())));
    List<String> deletes =
        tables.stream()
            .filter(table -> !table.startsWith("("))
            .map(table -> "delete from " + table)
            .toList();
    List<String> statements = new ArrayList<>();
    if (Database.is("postgresql")) {
      statements.add(
          IntStream.range(0, deletes.size())
              .mapToObj(i -> "d" + i + " as (" + deletes.get(i) + ")")
              .collect(joining(",", "with ", " select 1")));
    } else {
      String checks = Database.is("h2") ? "set referential_integrity " : "set foreign_key_checks=";
      statements.add(checks + false);
      statements.addAll(deletes);
      statements.add(checks + true);
    }
    plain.inTransaction(
        session ->
            session.doWork(
                connection -> {
                  try (Statement statement = connection.createStatement()) {
                    for (String sql : statements) {
                      statement.execute(sql);
                    }
                  }
                }));
    guarded.getCache().evictAllRegions();
  }

  @Override
  public void close() {
    if (guarded != null) {
      guarded.close();
    }
    plain.close();
  }
}
