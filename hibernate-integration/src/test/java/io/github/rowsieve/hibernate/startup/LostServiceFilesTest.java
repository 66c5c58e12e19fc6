package io.github.rowsieve.hibernate.startup;

import static io.github.rowsieve.hibernate.support.Database.cause;
import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Database.query;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.RoleFileText;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;
import jakarta.persistence.Table;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.StandardServiceRegistry;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.registry.classloading.internal.ClassLoaderServiceImpl;
import org.hibernate.boot.spi.SessionFactoryBuilderFactory;
import org.hibernate.engine.extension.spi.ExtensionIntegration;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.jpa.boot.internal.EntityManagerFactoryBuilderImpl;
import org.hibernate.jpa.boot.spi.PersistenceConfigurationDescriptor;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceContributor;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A jar in which other libraries' service files have overwritten some of RowSieve's. */
class LostServiceFilesTest {
  private static final List<Class<?>> SESSIONS_HOOK =
      Versions.atLeast("7.4") ? List.of(ExtensionIntegration.class) : List.of();
  private static final List<Class<?>> NEEDED =
      Stream.concat(
              Stream.of(
                  Integrator.class,
                  ServiceContributor.class,
                  SessionFactoryServiceContributor.class),
              SESSIONS_HOOK.stream())
          .toList();
  private static final List<Class<?>> ALL =
      Stream.concat(NEEDED.stream(), Stream.of(SessionFactoryBuilderFactory.class)).toList();
  private static final List<Class<?>> CALLED_AT_START_UP =
      List.of(Integrator.class, ServiceContributor.class, SessionFactoryBuilderFactory.class);
  private static final UserAccess CLERK = UserAccess.of("Clerk");

  @Entity(name = "Memo")
  @Table(name = "memo")
  static class Memo {
    @Id Long id;
    Long owner;
  }

  @Entity(name = "Memo")
  @Table(name = "memo")
  @Allow(roles = "Clerk", rule = "owner = 7")
  static class AnnotatedMemo {
    @Id Long id;
    Long owner;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          em -> em.createQuery("insert Memo (id, owner) values (1, 7), (2, 8)").executeUpdate(),
          Memo.class);

  @TempDir Path folder;

  enum Bootstrap {
    JPA,
    NATIVE
  }

  private record Unit(Class<?> entity, Map<String, Object> settings) {}

  private static class Losing extends ClassLoaderServiceImpl {
    private final List<Class<?>> lost;

    Losing(List<Class<?>> lost) {
      this.lost = lost;
    }

    @Override
    public <S> Collection<S> loadJavaServices(Class<S> service) {
      // Envers cannot start with only some of its own hooks.
      return lost.contains(service)
          ? List.of()
          : super.loadJavaServices(service).stream()
              .filter(hook -> !hook.getClass().getName().contains(".envers."))
              .toList();
    }
  }

  private static EntityManagerFactory start(Bootstrap bootstrap, Unit unit, List<Class<?>> lost) {
    PersistenceConfiguration configuration =
        Database.configuration(List.of(unit.entity())).properties(unit.settings());
    if (bootstrap == Bootstrap.JPA) {
      return new EntityManagerFactoryBuilderImpl(
              new PersistenceConfigurationDescriptor(configuration),
              configuration.properties(),
              new Losing(lost))
          .build();
    }
    StandardServiceRegistry registry =
        new StandardServiceRegistryBuilder(
                new BootstrapServiceRegistryBuilder()
                    .applyClassLoaderService(new Losing(lost))
                    .build())
            .applySettings(configuration.properties())
            .build();
    try {
      return new MetadataSources(registry)
          .addAnnotatedClass(unit.entity())
          .buildMetadata()
          .buildSessionFactory();
    } catch (RuntimeException failure) {
      registry.close();
      throw failure;
    }
  }

  /** Every choice of files that has a needed one in it. */
  private static List<List<Class<?>>> losses() {
    return IntStream.range(0, 1 << ALL.size())
        .mapToObj(
            bits -> ALL.stream().filter(file -> (bits >> ALL.indexOf(file) & 1) == 1).toList())
        .filter(lost -> lost.stream().anyMatch(NEEDED::contains))
        .toList();
  }

  private List<Unit> protectedUnits() {
    new RoleFileText().grant("Catalog.Memo", "Read").save(folder, "Roles/Clerk/Ext/Rights.xml");
    Policy policy = Policy.builder().allow("Clerk", Memo.class, "owner = 7").build();
    return List.of(
        new Unit(AnnotatedMemo.class, Map.of()),
        new Unit(Memo.class, Map.of(RowSieveSettings.POLICY, policy)),
        new Unit(Memo.class, Map.of(RowSieveSettings.UNLISTED_ENTITIES, "deny")),
        new Unit(
            Memo.class,
            Map.of(
                RowSieveSettings.ROLE_FILES, folder, RowSieveSettings.UNLISTED_ENTITIES, "allow")));
  }

  private static void assertNames(List<Class<?>> lost, Throwable failure) {
    assertThat(failure).as("a failure without %s", lost).isNotNull();
    String message = cause(failure, IllegalStateException.class).getMessage();
    assertThat(message)
        .contains("ServicesResourceTransformer", "metaInf-services", "mergeServiceFiles");
    assertThat(
            NEEDED.stream().filter(file -> message.contains("META-INF/services/" + file.getName())))
        .containsExactlyElementsOf(lost.stream().filter(NEEDED::contains).toList());
  }

  @ParameterizedTest
  @EnumSource
  void aProtectedUnitStopsBeforeItsSchemaIsTouched(Bootstrap bootstrap) {
    for (Unit unit : protectedUnits()) {
      Map<String, Object> settings = new HashMap<>(unit.settings());
      settings.put("hibernate.hbm2ddl.auto", "create");
      for (List<Class<?>> lost : losses()) {
        if (!lost.containsAll(CALLED_AT_START_UP)) {
          assertNames(
              lost,
              catchThrowable(
                  () -> start(bootstrap, new Unit(unit.entity(), settings), lost).close()));
        }
      }
    }
    assertThat(db.stored("select id from Memo order by id")).isEqualTo("1 2");
  }

  @ParameterizedTest
  @EnumSource
  void withOnlyTheSessionsHookLeftNoSessionOpens(Bootstrap bootstrap) {
    assumeTrue(Versions.atLeast("7.4"), "Hibernate has no hook for sessions");
    for (Unit unit : protectedUnits()) {
      for (List<Class<?>> lost : losses()) {
        if (lost.containsAll(CALLED_AT_START_UP) && !lost.contains(ExtensionIntegration.class)) {
          try (EntityManagerFactory factory = start(bootstrap, unit, lost)) {
            assertNames(lost, catchThrowable(factory::createEntityManager));
            assertNames(
                lost, catchThrowable(factory.unwrap(SessionFactory.class)::openStatelessSession));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void theGuardDoesWithoutTheFileThatOnlyChecks(Bootstrap bootstrap) {
    try (EntityManagerFactory factory =
            start(
                bootstrap,
                new Unit(AnnotatedMemo.class, Map.of()),
                List.of(SessionFactoryBuilderFactory.class));
        EntityManager em = factory.createEntityManager()) {
      RowSieve.enable(em, CLERK);
      assertThat(query(em, "select allowed id from Memo")).isEqualTo("1");
      denied(() -> em.find(AnnotatedMemo.class, 2L));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aUnitWithNothingProtectedWorksUntilItCallsRowSieve(Bootstrap bootstrap) {
    for (List<Class<?>> lost : losses()) {
      db.change("update Memo set owner = 0");
      try (EntityManagerFactory factory = start(bootstrap, new Unit(Memo.class, Map.of()), lost)) {
        factory.runInTransaction(
            em -> {
              em.find(Memo.class, 1L).owner = 5L;
              em.createQuery("update Memo set owner = 6 where id = 2").executeUpdate();
              assertThat(query(em, "select owner from Memo order by id")).isEqualTo("5 6");
              assertNames(lost, catchThrowable(() -> RowSieve.enable(em, CLERK)));
            });
        assertNames(lost, catchThrowable(() -> RowSieve.roles(factory)));
      }
      assertThat(db.stored("select owner from Memo order by id")).isEqualTo("5 6");
    }
  }

  @ParameterizedTest
  @EnumSource
  void withAllFilesLostEveryCallOnASessionOrFactoryThrows(Bootstrap bootstrap) {
    try (EntityManagerFactory factory =
            start(bootstrap, new Unit(AnnotatedMemo.class, Map.of()), ALL);
        EntityManager em = factory.createEntityManager();
        StatelessSession stateless = factory.unwrap(SessionFactory.class).openStatelessSession()) {
      Map<Class<?>, Object> hibernate =
          Map.of(
              EntityManagerFactory.class, factory,
              EntityManager.class, em,
              StatelessSession.class, stateless);
      Map<Class<?>, Object> values = new HashMap<>(hibernate);
      values.putAll(
          Map.of(
              UserAccess.class,
              CLERK,
              QueryMode.class,
              QueryMode.ALL,
              Right.class,
              Right.READ,
              Class.class,
              AnnotatedMemo.class,
              Object.class,
              1L,
              Collection.class,
              List.of(1L),
              String.class,
              "Clerk",
              String[].class,
              new String[0],
              int.class,
              1,
              Policy.class,
              Policy.builder().build()));
      List<String> called = new ArrayList<>();
      for (Method method : RowSieve.class.getMethods()) {
        if (Stream.of(method.getParameterTypes()).anyMatch(hibernate::containsKey)) {
          Object[] arguments = Stream.of(method.getParameterTypes()).map(values::get).toArray();
          assertNames(ALL, catchThrowable(() -> method.invoke(null, arguments)));
          called.add(method.getName());
        }
      }
      assertThat(called).contains("enable", "currentAccess", "can", "review");
    }
  }
}
