package io.github.rowsieve.spring;

import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Stops Spring Boot 3 before the auto-configuration fails there on a missing class. */
final class BootVersionCheck
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  @Override
  public void initialize(ConfigurableApplicationContext context) {
    String version = SpringBootVersion.getVersion();
    if (version.matches("[123]\\..*")) {
      throw new IllegalStateException(
          "RowSieve does not support Spring Boot "
              + version
              + ", whose Hibernate ORM is too old. It supports Hibernate ORM 7.2, 7.3 and 7.4. Move to Spring Boot 4.0.1 or later: set that version on the parent or BOM in Maven, or on the plugin org.springframework.boot in Gradle.");
    }
  }
}
