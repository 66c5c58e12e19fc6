package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.rights.RoleLocations;
import java.io.File;
import java.net.URL;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.jspecify.annotations.Nullable;

/**
 * The setting {@code rowsieve.role_files}: where the role files are. They are read anew each time.
 */
public record RoleFilesSetting(List<Object> locations, Function<String, List<URL>> classPath) {
  static final RoleFilesSetting NONE = new RoleFilesSetting(List.of(), name -> List.of());

  static RoleFilesSetting of(@Nullable Object setting, ClassLoaderService classes) {
    if (setting == null) {
      return NONE;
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
      return several.stream().flatMap(RoleFilesSetting::locations);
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

  /** A policy with these files added. */
  Declarations addedTo(Declarations policy) {
    Declarations all = new Declarations();
    all.addAll(policy);
    RoleLocations.read(locations, classPath).forEach(all::addFile);
    return all;
  }
}
