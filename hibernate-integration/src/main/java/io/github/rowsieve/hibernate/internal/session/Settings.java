package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.text.Names;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.boot.registry.classloading.spi.ClassLoadingException;
import org.hibernate.engine.config.spi.ConfigurationService;
import org.hibernate.service.ServiceRegistry;
import org.jspecify.annotations.Nullable;

/** RowSieve's settings, read and checked. */
public record Settings(
    Declarations policy,
    RoleFilesSetting roleFiles,
    QueryMode defaultMode,
    boolean denyUnlisted,
    boolean allowNativeSql,
    Collaborators collaborators) {
  private static final List<String> NAMES =
      List.of(
          RowSieveSettings.POLICY,
          RowSieveSettings.ROLE_FILES,
          RowSieveSettings.DEFAULT_MODE,
          RowSieveSettings.UNLISTED_ENTITIES,
          RowSieveSettings.NATIVE_SQL,
          RowSieveSettings.ACCESS_PROVIDER,
          RowSieveSettings.ACCESS_LISTENER);

  static final Settings DEFAULTS =
      new Settings(
          new Declarations(),
          RoleFilesSetting.NONE,
          QueryMode.ALL,
          false,
          false,
          Collaborators.NONE);

  /** A misspelt setting could leave data open, so an unknown one is an error. */
  public static Settings read(ServiceRegistry services) {
    Map<String, Object> values = services.requireService(ConfigurationService.class).getSettings();
    for (Object key : values.keySet()) {
      if (key instanceof String name && name.startsWith("rowsieve.") && !NAMES.contains(name)) {
        throw new IllegalArgumentException(
            "RowSieve has no setting named '" + name + "'. " + Names.suggest(name, NAMES));
      }
    }
    ClassLoaderService classes = services.requireService(ClassLoaderService.class);
    Declarations policy = policy(values.get(RowSieveSettings.POLICY), classes);
    Object roleFiles = values.get(RowSieveSettings.ROLE_FILES);
    return new Settings(
        policy,
        RoleFilesSetting.of(roleFiles, classes),
        isSecond(values, RowSieveSettings.DEFAULT_MODE, "all", "allowed")
            ? QueryMode.ALLOWED
            : QueryMode.ALL,
        // Files name entities by text, and a misspelt name must not leave one open.
        values.containsKey(RowSieveSettings.UNLISTED_ENTITIES)
            ? isSecond(values, RowSieveSettings.UNLISTED_ENTITIES, "allow", "deny")
            : roleFiles != null || policy.hasFiles(),
        isSecond(values, RowSieveSettings.NATIVE_SQL, "deny", "allow"),
        Collaborators.read(values, classes));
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
        instanceof Declarations declarations) {
      return declarations;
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
}
