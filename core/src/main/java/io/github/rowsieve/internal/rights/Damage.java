package io.github.rowsieve.internal.rights;

import io.github.rowsieve.RuleException;
import java.nio.file.NoSuchFileException;

/** Words the refusal of a role file. */
final class Damage {
  private Damage() {}

  static RuleException at(String file, int line, String problem) {
    return new RuleException("The role file " + file + ", line " + line + ": " + problem + ".");
  }

  static RuleException of(String file, String problem) {
    return new RuleException("The role file " + file + " " + problem + ".");
  }

  static RuleException unreadable(String file, Exception cause) {
    RuleException refusal =
        of(
            file,
            cause instanceof NoSuchFileException ? "does not exist" : "cannot be read: " + cause);
    refusal.initCause(cause);
    return refusal;
  }
}
