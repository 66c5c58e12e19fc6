package io.github.rowsieve.rolefile;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.internal.rights.RightsReader;
import java.nio.file.Path;

/** Reads a role's rights file: Designer's {@code Ext/Rights.xml} or EDT's {@code Rights.rights}. */
public final class RightsXml {
  private RightsXml() {}

  /**
   * Reads a role. Its restrictions are not looked into until they are resolved.
   *
   * @throws RuleException if the file cannot be read or is damaged; it names the file and line
   */
  public static RoleFile read(Path file) {
    return new RoleFile(RightsReader.read(file));
  }
}
