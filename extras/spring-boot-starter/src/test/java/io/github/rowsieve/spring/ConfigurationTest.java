package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.spring.shop.Account;
import io.github.rowsieve.spring.shop.Accounts;
import io.github.rowsieve.spring.shop.Invoice;
import io.github.rowsieve.spring.shop.Invoices;
import io.github.rowsieve.spring.shop.ShopApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.persistence.autoconfigure.EntityScan;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.data.repository.Repository;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchyImpl;
import org.springframework.security.core.context.SecurityContextHolder;

/** Properties, and the beans that an application may add. */
class ConfigurationTest {
  private static SpringApplicationBuilder application(String... properties) {
    return ShopApplication.builder(properties).web(WebApplicationType.NONE);
  }

  @AfterEach
  void signOut() {
    SecurityContextHolder.clearContext();
  }

  static class PolicyAndLog {
    @Bean
    Policy policy() {
      return Policy.builder().allow("Member", Account.class, "login = &Username").build();
    }

    @Bean
    RoleHierarchy hierarchy() {
      return RoleHierarchyImpl.fromHierarchy("ROLE_Head > ROLE_Member");
    }

    @Bean
    Log log() {
      return new Log();
    }
  }

  static class Log implements AccessListener {
    final List<String> refused = new ArrayList<>();

    @Override
    public void denied(AccessViolationException violation, UserAccess access) {
      refused.add(access.roles() + " " + violation.fields());
    }
  }

  @Test
  void propertiesAndBeansReachRowSieve() {
    try (ConfigurableApplicationContext context =
        application("rowsieve.default-mode=allowed", "rowsieve.native-sql=allow")
            .sources(PolicyAndLog.class)
            .run()) {
      ShopApplication.resetData(context);
      RepositoriesTest.signIn("b", "ROLE_Head");
      assertThat(context.getBean(Accounts.class).findAll())
          .extracting(Account::getLogin)
          .containsExactly("b");
      Invoices invoices = context.getBean(Invoices.class);
      assertThat(invoices.countInSql()).isEqualTo(6);
      assertThatThrownBy(invoices::count).hasMessageContaining("none of these roles grants");
      assertThat(context.getBean(Log.class).refused).containsExactly("[Member] []");
    }
  }

  static class OwnProvider {
    @Bean
    AccessProvider provider(Accounts accounts) {
      return factory -> UserAccess.of("Manager").with("CurrentUser", accounts.idOf("b"));
    }
  }

  @Test
  void aProviderBeanTakesThePlaceOfSpringSecurity() {
    try (ConfigurableApplicationContext context = application().sources(OwnProvider.class).run()) {
      ShopApplication.resetData(context);
      assertThat(context.getBean(Invoices.class).findAll())
          .extracting(invoice -> invoice.id)
          .containsOnly(2L, 4L, 6L);
    }
  }

  static class Uninterceptable {
    @Privileged
    public final void post() {}
  }

  @Test
  void mistakesStopStartUp() {
    assertThatThrownBy(() -> application("rowsieve.unlisted-entitys=deny").run())
        .hasStackTraceContaining("rowsieve.unlisted-entitys");
    assertThatThrownBy(() -> application("rowsieve.role-files=classpath:absent").run())
        .hasStackTraceContaining("There is no role file at classpath:absent");
    assertThatThrownBy(() -> application().sources(Uninterceptable.class).run())
        .hasStackTraceContaining("the method post is final");
  }

  @Test
  void aBuildsPropertyIsNoSettingButAMisspeltOneIsAnError() {
    try {
      // Hibernate takes in the system properties only once, so these stand in its settings too.
      System.setProperty("rowsieve.version", "1.0");
      application("spring.jpa.properties.rowsieve.version=1.0").run().close();
      System.setProperty("rowsieve.unlisted_entitys", "deny");
      assertThatThrownBy(
              () -> application("spring.jpa.properties.rowsieve.unlisted_entitys=deny").run())
          .hasStackTraceContaining("Did you mean 'rowsieve.unlisted_entities'");
    } finally {
      System.clearProperty("rowsieve.version");
      System.clearProperty("rowsieve.unlisted_entitys");
    }
  }

  interface Misplaced extends Repository<Invoice, Long> {
    @Query("with big as (select i.id as id from Invoice i) select allowed b.id as id from big b")
    List<Long> ids();
  }

  @EnableAutoConfiguration
  @EntityScan(basePackageClasses = Invoice.class)
  static class MisplacedKeyword {
    @Bean
    JpaRepositoryFactoryBean<Misplaced, Invoice, Long> misplaced() {
      return new JpaRepositoryFactoryBean<>(Misplaced.class);
    }
  }

  @Test
  void aKeywordThatSpringDataCannotTakeNamesTheAnnotation() {
    assertThatThrownBy(
            () ->
                new SpringApplicationBuilder(MisplacedKeyword.class)
                    .web(WebApplicationType.NONE)
                    .run())
        .hasStackTraceContaining("put @InMode(QueryMode.ALLOWED) on the method");
  }

  @Test
  void anIdeFindsThePropertiesWithTheirDescriptions() throws IOException {
    assertThat(
            Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")))
        .contains(
            "rowsieve.default-mode",
            "rowsieve.role-files",
            "rowsieve.unlisted-entities",
            "rowsieve.native-sql",
            "Mode of the queries that choose none");
  }
}
