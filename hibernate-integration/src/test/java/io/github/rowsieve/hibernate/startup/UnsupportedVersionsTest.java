package io.github.rowsieve.hibernate.startup;

import static io.github.rowsieve.hibernate.support.Database.cause;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.annotations.Allow;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.hibernate.Version;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Starts an application beside another Hibernate, whose jars the build puts into a folder. */
class UnsupportedVersionsTest {
  private static final Path OLD = Path.of("target/unsupported-hibernate");

  @Entity(name = "Memo")
  @Allow(roles = "Clerk", rule = "owner = 7")
  static class Memo {
    @Id Long id;
    Long owner;
  }

  public enum Bootstrap implements Runnable {
    JPA,
    NATIVE;

    @Override
    public void run() {
      String url = "jdbc:h2:mem:versions";
      if (this == JPA) {
        new PersistenceConfiguration("versions")
            .managedClass(Memo.class)
            .property(PersistenceConfiguration.JDBC_URL, url)
            .createEntityManagerFactory()
            .close();
      } else {
        new Configuration()
            .addAnnotatedClass(Memo.class)
            .setJdbcUrl(url)
            .buildSessionFactory()
            .close();
      }
    }
  }

  /** This class path, with other jars in place of Hibernate's if there are any. */
  private static URL[] classPath(List<Path> hibernate) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path jar : hibernate) {
      urls.add(jar.toUri().toURL());
    }
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (hibernate.isEmpty() || !entry.matches(".*hibernate-(core|models)-.*\\.jar")) {
        urls.add(Path.of(entry).toUri().toURL());
      }
    }
    return urls.toArray(URL[]::new);
  }

  private static URL[] withOldHibernate() throws IOException {
    try (Stream<Path> jars = Files.list(OLD)) {
      return classPath(jars.toList());
    }
  }

  private static String refusal(Bootstrap bootstrap, URLClassLoader application) throws Exception {
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(application);
    try (application) {
      Runnable start =
          (Runnable)
              application.loadClass(Bootstrap.class.getName()).getField(bootstrap.name()).get(null);
      return cause(catchThrowable(start::run), IllegalStateException.class).getMessage();
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @ParameterizedTest
  @EnumSource
  void startUpNamesTheVersionFoundThoseSupportedAndHowToSetOne(Bootstrap bootstrap)
      throws Exception {
    assertThat(
            refusal(
                bootstrap,
                new URLClassLoader(withOldHibernate(), ClassLoader.getPlatformClassLoader())))
        .startsWith("RowSieve does not support Hibernate ORM 7.1.18.Final")
        .contains(
            "7.2, 7.3, 7.4", "in Maven", "<hibernate.version>", "In Gradle", "enforcedPlatform");
  }

  @Test
  void inASingleJarTheClassesTellTheVersion() throws Exception {
    URLClassLoader withoutManifests =
        new URLClassLoader(withOldHibernate(), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Package definePackage(String name, Manifest manifest, URL url) {
            return super.definePackage(name, new Manifest(), url);
          }
        };

    assertThat(refusal(Bootstrap.JPA, withoutManifests)).contains("ORM 7.1 or earlier");
  }

  @Test
  void aPatchReleaseThatLacksSomethingStopsAtOnce() throws Exception {
    String removed = "org.hibernate.query.sqm.internal.SimpleDeleteQueryPlan";
    URLClassLoader patched =
        new URLClassLoader(classPath(List.of()), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.equals(removed)) {
              throw new ClassNotFoundException(name);
            }
            return super.findClass(name);
          }
        };

    assertThat(refusal(Bootstrap.JPA, patched))
        .contains("does not support Hibernate ORM " + Version.getVersionString(), "lacks", removed);
  }
}
