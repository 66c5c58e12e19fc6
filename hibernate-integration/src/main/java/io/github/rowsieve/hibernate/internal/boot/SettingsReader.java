package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.internal.policy.RoleFilesSetting;
import io.github.rowsieve.hibernate.internal.policy.Settings;
import io.github.rowsieve.hibernate.internal.seam.EnversMappings;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.text.Names;
import java.io.File;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.boot.registry.classloading.spi.ClassLoadingException;
import org.hibernate.engine.config.spi.ConfigurationService;
import org.hibernate.service.ServiceRegistry;
import org.jspecify.annotations.Nullable;

/** Reads and checks the settings that say what is protected, and how. */
final class SettingsReader {
  private static final List<String> NAMES =
      List.of(
          RowSieveSettings.POLICY,
          RowSieveSettings.ROLE_FILES,
          RowSieveSettings.DEFAULT_MODE,
          RowSieveSettings.UNLISTED_ENTITIES,
          RowSieveSettings.NATIVE_SQL,
          RowSieveSettings.SEVERAL_UNITS,
          RowSieveSettings.ESTIMATES,
          RowSieveSettings.ACCESS_PROVIDER,
          RowSieveSettings.ACCESS_LISTENER);

  private SettingsReader() {}

  /** A misspelt setting could leave data open, so an unknown one is an error. */
  static Settings read(ServiceRegistry services) {
    Map<String, Object> values = services.requireService(ConfigurationService.class).getSettings();
    for (Object key : values.keySet()) {
      if (key instanceof String name
          && name.startsWith("rowsieve.")
          && !NAMES.contains(name)
          && !isForeign(name)) {
        throw new IllegalArgumentException(
            "RowSieve has no setting named '" + name + "'. " + Names.suggest(name, NAMES));
      }
    }
    ClassLoaderService classes = services.requireService(ClassLoaderService.class);
    Declarations policy = policy(values.get(RowSieveSettings.POLICY), classes);
    Object roleFiles = values.get(RowSieveSettings.ROLE_FILES);
    EnversMappings envers = Seam.hasEnvers() ? EnversMappings.of(services) : null;
    return new Settings(
        policy,
        roleFiles(roleFiles, classes),
        isSecond(values, RowSieveSettings.DEFAULT_MODE, "all", "allowed")
            ? QueryMode.ALLOWED
            : QueryMode.ALL,
        // Files name entities by text, and a misspelt name must not leave one open.
        values.containsKey(RowSieveSettings.UNLISTED_ENTITIES)
            ? isSecond(values, RowSieveSettings.UNLISTED_ENTITIES, "allow", "deny")
            : roleFiles != null || policy.hasFiles(),
        isSecond(values, RowSieveSettings.NATIVE_SQL, "deny", "allow"),
        isSecond(values, RowSieveSettings.SEVERAL_UNITS, "false", "true"),
        !isSecond(values, RowSieveSettings.ESTIMATES, "true", "false"),
        envers == null ? null : envers.revisionClass());
  }

  /**
   * Hibernate takes in all system properties, and builds use such names too, as in {@code
   * rowsieve.version}.
   */
  private static boolean isForeign(String name) {
    return System.getProperty(name) != null
        && NAMES.stream()
            .noneMatch(
                known ->
                    Names.isSlipFor(letters(name), letters(known))
                        || letters(known).startsWith(letters(name)));
  }

  private static String letters(String name) {
    return name.replaceAll("[-_.]", "").toLowerCase(Locale.ROOT);
  }

  private static boolean isSecond(
      Map<String, Object> values, String name, String first, String second) {
    String value = String.valueOf(values.getOrDefault(name, first)).strip();
    if (!value.equalsIgnoreCase(first) && !value.equalsIgnoreCase(second)) {
      throw new IllegalArgumentException(
          "The setting "
              + name
              + " must be '"
              + first
              + "' or '"
              + second
              + "', but is '"
              + value
              + "'.");
    }
    return value.equalsIgnoreCase(second);
  }

  private static Declarations policy(@Nullable Object setting, ClassLoaderService classes) {
    if (setting == null) {
      return new Declarations();
    }
    String expected =
        "The setting "
            + RowSieveSettings.POLICY
            + " must be a Policy from Policy.builder(), or a Supplier of one with a public constructor that takes nothing";
    Object value = instantiate(setting, expected, classes);
    if ((value instanceof Supplier<?> supplier ? supplier.get() : value)
        instanceof Declarations.Holder built) {
      return built.declarations();
    }
    throw new IllegalArgumentException(expected + ", but is " + setting + ".");
  }

  /** Takes an instance as it is, and makes one of a class or of a class's name. */
  static Object instantiate(Object setting, String expected, ClassLoaderService classes) {
    try {
      Object value = setting instanceof String name ? classes.classForName(name.strip()) : setting;
      return value instanceof Class<?> type ? type.getConstructor().newInstance() : value;
    } catch (ReflectiveOperationException | ClassLoadingException e) {
      throw new IllegalArgumentException(expected + ", but is " + setting + ".", e);
    }
  }

  private static RoleFilesSetting roleFiles(@Nullable Object setting, ClassLoaderService classes) {
    if (setting == null) {
      return new RoleFilesSetting(List.of(), name -> List.of());
    }
    List<Object> locations = locations(setting).toList();
    if (locations.isEmpty()) {
      throw new IllegalArgumentException(
          "The setting "
              + RowSieveSettings.ROLE_FILES
              + " is empty. Name files, folders or class-path locations, or leave it out.");
    }
    return new RoleFilesSetting(locations, classes::locateResources);
  }

  private static Stream<Object> locations(@Nullable Object value) {
    if (value instanceof Collection<?> several) {
      return several.stream().flatMap(SettingsReader::locations);
    } else if (value instanceof Object[] several) {
      return locations(Arrays.asList(several));
    } else if (value instanceof String text) {
      // A folder's name may hold a comma.
      Stream<String> parts =
          new File(text).exists()
              ? Stream.of(text)
              : Stream.of(text.split("[,;\\r\\n]", -1)).map(String::strip);
      return parts.filter(part -> !part.isEmpty()).map(Object.class::cast);
    }
    return Stream.ofNullable(value);
  }
}
