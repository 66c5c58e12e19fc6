package io.github.rowsieve.hibernate.internal.seam;

import java.lang.reflect.Method;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.HibernateException;
import org.jspecify.annotations.Nullable;

/**
 * The version of Hibernate ORM on the class path. This class must load beside any version, so it
 * names none of Hibernate's types but one that all versions have.
 */
final class HibernateVersion {
  /** The supported series, newest first, each with a class that first appeared in it. */
  private static final List<Series> SUPPORTED =
      List.of(
          new Series("7.4", "org.hibernate.engine.extension.spi.Extension"),
          new Series("7.3", "org.hibernate.KeyType"),
          new Series("7.2", "org.hibernate.SharedStatelessSessionBuilder"));

  private static final Series NEXT = new Series("8 or later", "org.hibernate.FetchMethod");
  private static final String RECOMMENDED = "7.4.17.Final";
  private static final Pattern PRE_RELEASE = Pattern.compile("\\.(Alpha|Beta|CR)");
  private static final String FOUND = find();

  /** Whether the version is a 7.4. A capability that older ones lack is asked for by this. */
  static final boolean SINCE_7_4 = isOf("7.4");

  private record Series(String name, String firstClass) {}

  private HibernateVersion() {}

  /** A jar that Hibernate has been packed into has lost its manifest, so there the classes tell. */
  private static String find() {
    Package own = HibernateException.class.getPackage();
    if ("hibernate-core".equals(own.getImplementationTitle())
        && own.getImplementationVersion() != null) {
      return own.getImplementationVersion();
    }
    return Stream.concat(Stream.of(NEXT), SUPPORTED.stream())
        .filter(series -> findClass(series.firstClass()) != null)
        .map(Series::name)
        .findFirst()
        .orElse("7.1 or earlier");
  }

  private static boolean isOf(String series) {
    return (FOUND + ".").startsWith(series + ".");
  }

  static @Nullable Class<?> findClass(String name) {
    try {
      return Class.forName(name, false, HibernateException.class.getClassLoader());
    } catch (ClassNotFoundException absent) {
      return null;
    }
  }

  /** Null before 7.4, which added the method. */
  static @Nullable Method since74(Class<?> owner, String name) {
    try {
      return SINCE_7_4 ? owner.getMethod(name) : null;
    } catch (NoSuchMethodException e) {
      throw new NoSuchMethodError(owner.getName() + "." + name);
    }
  }

  static boolean isSupported() {
    return SUPPORTED.stream().anyMatch(series -> isOf(series.name()))
        && !PRE_RELEASE.matcher(FOUND).find();
  }

  /** Takes what the version lacks, if it is of a supported series. */
  static IllegalStateException unsupported(List<String> lacking) {
    return new IllegalStateException(
        """
        RowSieve does not support Hibernate ORM %s, which is on the class path%s. \
        It supports the final releases of %s.
        To set a version in Maven, import org.hibernate.orm:hibernate-platform:%4$s in <dependencyManagement>, \
        or under Spring Boot's parent set <hibernate.version>%4$s</hibernate.version>. \
        Remove any version on hibernate-core itself.
        In Gradle, add implementation(enforcedPlatform("org.hibernate.orm:hibernate-platform:%4$s")), \
        or under Spring's dependency management plugin set ext["hibernate.version"] = "%4$s".
        Spring Boot 3 cannot run these versions; move to Spring Boot 4.0.1 or later.\
        """
            .formatted(
                FOUND,
                lacking.isEmpty() ? "" : " and lacks " + String.join(", ", lacking),
                SUPPORTED.stream().map(Series::name).sorted().collect(Collectors.joining(", ")),
                RECOMMENDED));
  }

  /** For a class that is not public, or not in every version. */
  static Class<?> requireClass(String name) {
    Class<?> type = findClass(name);
    if (type == null) {
      throw new NoClassDefFoundError(name);
    }
    return type;
  }
}
