package io.github.rowsieve.rolefile;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.resolve.RuleText;
import io.github.rowsieve.internal.rights.RoleDocument;
import io.github.rowsieve.internal.text.Mistake;
import java.util.List;
import java.util.function.Supplier;

/** One role, as its file has it. Immutable. */
public final class RoleFile {
  private final RoleDocument document;
  private final List<RoleRestriction> restrictions;

  RoleFile(RoleDocument document) {
    this.document = document;
    this.restrictions =
        document.entries().stream()
            .filter(RoleDocument.Entry::granted)
            .flatMap(
                entry -> entry.limits().stream().map(limit -> new RoleRestriction(entry, limit)))
            .toList();
  }

  /** The role's name, which is its folder's. */
  public String name() {
    return document.name();
  }

  /** The restrictions on granted rights, in file order. */
  public List<RoleRestriction> restrictions() {
    return restrictions;
  }

  /**
   * Expands a restriction with this role's templates, runs the preprocessor with the access's
   * parameters, and parses what is left. Names are not checked against any entity.
   *
   * @throws RuleException if the text is wrong, if a parameter that a reached {@code #If} needs is
   *     not set, or if a branch with an error message is chosen
   */
  public ResolvedRule resolve(RoleRestriction restriction, UserAccess access) {
    try {
      RuleText text =
          new RuleText(
              restriction.limit.condition(),
              document.templates(),
              restriction.entry.subject().in(document.name()));
      return new ResolvedRule(
          text.parse(
              text.choose(
                  name -> {
                    if (!access.hasParameter(name)) {
                      throw Parameters.unset(name);
                    }
                    Object value = access.parameter(name);
                    return value instanceof Supplier<?> lazy
                        ? Parameters.compute(name, lazy)
                        : value;
                  })));
    } catch (Mistake mistake) {
      throw mistake.about(restriction.object() + ", role " + name() + ", " + restriction.right());
    }
  }

  @Override
  public String toString() {
    return name() + " (" + document.file() + ")";
  }
}
