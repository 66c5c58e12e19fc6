package io.github.rowsieve.hibernate.onec;

import java.net.URI;
import java.nio.file.Path;

/** The folder of real 1C roles, which the system property {@code test.roles} names. */
final class RealRoles {
  static final String PROPERTY = "test.roles";

  private RealRoles() {}

  /** By way of a URI, since a Cyrillic name needs no UTF-8 locale there. */
  static Path file(String name) {
    URI folder = Path.of(System.getProperty(PROPERTY)).toUri();
    return Path.of(URI.create(URI.create(folder + name).toASCIIString()));
  }
}
