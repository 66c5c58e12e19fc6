package io.github.rowsieve.spring;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.RowSieveSettings;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;

/**
 * RowSieve's settings as Boot properties. A misspelt one could leave data open, so it is an error.
 *
 * @param defaultMode Mode of the queries that choose none. The default is "all".
 * @param roleFiles 1C role files: files, folders and "classpath:" locations.
 * @param unlistedEntities Whether entities that no role names stay open. The default is "deny" with
 *     role files, and otherwise "allow".
 * @param nativeSql Whether native SQL may run, unchecked, outside privileged scopes. The default is
 *     "deny".
 * @param estimates Whether a user's rows may be counted now and then, to choose the quickest SQL.
 *     The default is "true".
 */
@ConfigurationProperties(prefix = "rowsieve", ignoreUnknownFields = false)
public record RowSieveProperties(
    @Nullable QueryMode defaultMode,
    @Nullable List<String> roleFiles,
    @Nullable Choice unlistedEntities,
    @Nullable Choice nativeSql,
    @Nullable Boolean estimates) {

  /** The constructor that Boot calls. */
  @ConstructorBinding
  public RowSieveProperties {}

  /** Leaves the estimates at their default. */
  public RowSieveProperties(
      @Nullable QueryMode defaultMode,
      @Nullable List<String> roleFiles,
      @Nullable Choice unlistedEntities,
      @Nullable Choice nativeSql) {
    this(defaultMode, roleFiles, unlistedEntities, nativeSql, null);
  }

  /** The values of a setting that opens or closes something. */
  public enum Choice {
    /** Leaves it open. */
    ALLOW,
    /** Closes it. */
    DENY
  }

  void addTo(Map<String, Object> settings) {
    BiConsumer<String, @Nullable Object> add =
        (name, value) -> {
          if (value != null) {
            settings.put(name, value);
          }
        };
    add.accept(RowSieveSettings.DEFAULT_MODE, defaultMode);
    add.accept(RowSieveSettings.ROLE_FILES, roleFiles);
    add.accept(RowSieveSettings.UNLISTED_ENTITIES, unlistedEntities);
    add.accept(RowSieveSettings.NATIVE_SQL, nativeSql);
    add.accept(RowSieveSettings.ESTIMATES, estimates);
  }
}
