package io.github.rowsieve.spring.shop;

import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.spring.SessionParameters;
import jakarta.persistence.EntityManagerFactory;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;

/**
 * A sample application. Manager a owns the odd invoices of 1 to 6, and b the even ones. Each total
 * is 300 times the id.
 */
@SpringBootApplication
public class ShopApplication {
  public static SpringApplicationBuilder builder(String... properties) {
    return new SpringApplicationBuilder(ShopApplication.class)
        .properties(
            "spring.datasource.url=" + System.getProperty("test.jdbc.url", "jdbc:h2:mem:shop"),
            "spring.jpa.hibernate.ddl-auto=create-drop",
            "spring.main.banner-mode=off",
            "logging.level.root=off",
            "server.address=127.0.0.1",
            "server.port=0")
        .properties(properties);
  }

  public static void resetData(ConfigurableApplicationContext context) {
    EntityManagerFactory factory = context.getBean(EntityManagerFactory.class);
    RowSieve.runPrivileged(
        () ->
            factory.runInTransaction(
                em ->
                    Stream.of(
                            "delete from invoice",
                            "delete from account",
                            "insert into account (id, login) values (1, 'a'), (2, 'b')",
                            "insert into invoice (id, owner_id, status, total) values (1, 1, 'open', 300), (2, 2, 'open', 600), (3, 1, 'open', 900), (4, 2, 'open', 1200), (5, 1, 'open', 1500), (6, 2, 'paid', 1800)")
                        .forEach(sql -> em.createNativeQuery(sql).executeUpdate())));
  }

  @Bean
  SessionParameters currentUser(Accounts accounts) {
    return (access, user) -> access.withLazy("CurrentUser", () -> accounts.idOf(user.getName()));
  }

  @Bean
  SessionParameters eagerlyThroughARepository(Accounts accounts) {
    return (access, user) -> access.with("Known", accounts.idOf(user.getName()) != null);
  }

  @Bean
  UserDetailsService users() {
    return new InMemoryUserDetailsManager(
        User.withUsername("a").password("{noop}sample").roles("Manager", "USER").build(),
        User.withUsername("b").password("{noop}sample").roles("Manager").build(),
        User.withUsername("guest").password("{noop}sample").roles("USER").build());
  }

  @Bean
  @ConditionalOnWebApplication
  SecurityFilterChain security(HttpSecurity http) {
    return http.authorizeHttpRequests(requests -> requests.anyRequest().permitAll())
        .csrf(csrf -> csrf.disable())
        .httpBasic(Customizer.withDefaults())
        .build();
  }
}
