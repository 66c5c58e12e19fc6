package io.github.rowsieve.hibernate.internal.policy;

import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.rights.RoleLocations;
import java.net.URL;
import java.util.List;
import java.util.function.Function;

/**
 * The setting {@code rowsieve.role_files}: where the role files are. They are read anew each time.
 */
public record RoleFilesSetting(List<Object> locations, Function<String, List<URL>> classPath) {

  /** A policy with these files added. */
  Declarations addedTo(Declarations policy) {
    Declarations all = new Declarations();
    all.addAll(policy);
    RoleLocations.read(locations, classPath).forEach(all::addFile);
    return all;
  }
}
