package io.github.rowsieve.spring.notes;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;

/** The sample application of the tutorial. */
@SpringBootApplication
public class NotesApplication {
  @Bean
  UserDetailsService users() {
    return new InMemoryUserDetailsManager(
        User.withUsername("a").password("{noop}sample").roles("USER").build(),
        User.withUsername("b").password("{noop}sample").roles("USER").build());
  }
}
