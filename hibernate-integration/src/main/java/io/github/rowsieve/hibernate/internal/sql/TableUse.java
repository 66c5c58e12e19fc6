package io.github.rowsieve.hibernate.internal.sql;

import java.util.List;
import java.util.stream.Stream;

/**
 * One place where SQL text names a table.
 *
 * @param alias empty if it has none
 * @param within the aliases of the derived tables around it, the innermost first
 * @param start where the name starts in the text
 * @param end where the name ends
 * @param aliasEnd where the alias ends, or else the name
 */
public record TableUse(
    SqlName name, Role role, String alias, List<String> within, int start, int end, int aliasEnd) {
  /** What the statement does with the table at this place. */
  public enum Role {
    READ,
    UPDATED,
    INSERTED,
    DELETED
  }

  /** The alias of the innermost derived table around it; empty if there is none. */
  public String derivedAlias() {
    return within.isEmpty() ? "" : within.get(0);
  }

  /** The alias by which the rest of its statement knows the rows. */
  public String rowsAlias() {
    return alias.isEmpty() ? derivedAlias() : alias;
  }

  TableUse inside(String derived) {
    return new TableUse(
        name,
        role,
        alias,
        Stream.concat(within.stream(), Stream.of(derived)).toList(),
        start,
        end,
        aliasEnd);
  }
}
