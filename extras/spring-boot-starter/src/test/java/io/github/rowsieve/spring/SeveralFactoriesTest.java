package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.spring.library.Book;
import io.github.rowsieve.spring.library.LibraryPolicy;
import io.github.rowsieve.spring.notes.Note;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.hibernate.LocalSessionFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.security.core.context.SecurityContextHolder;

/** Factories that an application builds itself, each on a database of its own. */
class SeveralFactoriesTest {
  private static final Map<String, Object> SCHEMA = Map.of("hibernate.hbm2ddl.auto", "create-drop");

  private static DataSource database() {
    return new EmbeddedDatabaseBuilder()
        .setType(EmbeddedDatabaseType.H2)
        .generateUniqueName(true)
        .build();
  }

  private static LocalContainerEntityManagerFactoryBean factoryOf(Class<?> entity) {
    LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
    factory.setDataSource(database());
    factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
    factory.setPackagesToScan(entity.getPackageName());
    factory.setJpaPropertyMap(SCHEMA);
    return factory;
  }

  @ImportAutoConfiguration(RowSieveAutoConfiguration.class)
  static class TwoUnits {
    @Bean
    LocalContainerEntityManagerFactoryBean library() {
      return factoryOf(Book.class);
    }

    @Bean
    LocalSessionFactoryBean notes() {
      LocalSessionFactoryBean factory = new LocalSessionFactoryBean();
      factory.setDataSource(database());
      factory.setAnnotatedClasses(Note.class);
      factory.getHibernateProperties().putAll(SCHEMA);
      return factory;
    }

    @Bean
    ConfigurationTest.Log log() {
      return new ConfigurationTest.Log();
    }
  }

  static class PolicyForBoth {
    @Bean
    Policy policy() {
      return Policy.builder()
          .allow("Reader", Book.class, "reader = &Username")
          .allow("Reader", Note.class, "text = &Username")
          .build();
    }
  }

  static class PolicyForNeither {
    @Bean
    Policy policy() {
      return Policy.builder().allow("Reader", String.class).build();
    }
  }

  static class Unreachable {
    @Bean
    EntityManagerFactory byHand(
        ObjectProvider<HibernatePropertiesCustomizer> customizers, Environment environment) {
      LocalContainerEntityManagerFactoryBean factory = factoryOf(Book.class);
      if (environment.containsProperty("customize")) {
        customizers.forEach(customizer -> customizer.customize(factory.getJpaPropertyMap()));
      }
      factory.afterPropertiesSet();
      return factory.getObject();
    }
  }

  private static SpringApplicationBuilder application(Class<?>... sources) {
    return new SpringApplicationBuilder(sources).web(WebApplicationType.NONE);
  }

  @AfterEach
  void signOut() {
    SecurityContextHolder.clearContext();
  }

  private static List<?> rows(EntityManagerFactory factory, String hql) {
    return factory.callInTransaction(em -> em.createQuery(hql).getResultList());
  }

  @Test
  void eachGetsThePolicyThePropertiesTheUserAndTheListeners() {
    try (ConfigurableApplicationContext context =
        application(TwoUnits.class, PolicyForBoth.class)
            .properties("rowsieve.default-mode=allowed")
            .run()) {
      EntityManagerFactory library = context.getBean("library", EntityManagerFactory.class);
      EntityManagerFactory notes = context.getBean("notes", EntityManagerFactory.class);
      RowSieve.runPrivileged(
          () -> {
            library.runInTransaction(
                em -> List.of(new Book(1, "a"), new Book(2, "b")).forEach(em::persist));
            notes.runInTransaction(
                em -> List.of(new Note("x", "a"), new Note("y", "b")).forEach(em::persist));
          });
      RepositoriesTest.signIn("b", "ROLE_Reader");
      assertThat(rows(library, "select id from Book")).hasToString("[2]");
      assertThat(rows(notes, "select author from Note")).hasToString("[y]");
      // Only the other unit's annotations name this role.
      RowSieve.runAs(
          UserAccess.of("ADMIN"),
          () -> {
            assertThat(rows(notes, "select id from Note")).hasSize(2);
            assertThatThrownBy(() -> rows(library, "select id from Book"))
                .isInstanceOf(AccessViolationException.class);
          });
      assertThat(context.getBean(ConfigurationTest.Log.class).refused).hasSize(1);
    }
  }

  @Test
  void aClassThatNoUnitMapsStopsStartUp() {
    assertThatThrownBy(() -> application(TwoUnits.class, PolicyForNeither.class).run())
        .hasMessageContaining("no entities of the factories [library, notes]: [java.lang.String]");
  }

  @Test
  void aFactoryThatCannotBeReachedStopsStartUpAndItsRemedyWorks() {
    assertThatThrownBy(
            () -> application(TwoUnits.class, PolicyForBoth.class, Unreachable.class).run())
        .hasMessageContainingAll(
            "'byHand' would run without rowsieve.policy", "HibernatePropertiesCustomizer");
    try (ConfigurableApplicationContext context =
        application(TwoUnits.class, PolicyForBoth.class, Unreachable.class)
            .properties("customize=true")
            .run()) {
      assertThat(
              RowSieve.isProtected(
                  context.getBean("byHand", EntityManagerFactory.class), Book.class))
          .isTrue();
    }
  }

  static class WithoutTheStarter {
    @Bean
    LocalContainerEntityManagerFactoryBean library() {
      return factoryOf(Book.class);
    }
  }

  @Test
  void soDoesAContextWithoutTheAutoConfiguration() {
    assertThatThrownBy(() -> application(WithoutTheStarter.class, LibraryPolicy.class).run())
        .hasMessageContaining("auto-configuration has not run");
  }
}
