package io.github.rowsieve.explain;

import io.github.rowsieve.annotations.Right;
import java.util.List;

/**
 * A whole policy, with what deserves a second look.
 *
 * @param openEntities those that no role names, and that all may therefore read and write
 */
public record PolicyReview(
    List<String> roles,
    List<String> fullRightsRoles,
    List<String> openEntities,
    List<Entry> entries,
    List<Warning> warnings) {
  /** The field of an entry that stands for all fields that have no rule of their own. */
  public static final String OTHER_FIELDS = "*";

  /** The field of an UPDATE entry that holds the rule for the changed row. */
  public static final String AFTER = "(after)";

  /**
   * Follows the field of an entry that is a mask. Its rule tells the rows in which the field is
   * shown.
   */
  public static final String MASKED = " (masked)";

  /** Starts the role of an entry that is a mandatory rule. The roles that are exempt follow it. */
  public static final String MANDATORY = "(mandatory)";

  /**
   * One cell of the matrix.
   *
   * @param field empty for a grant; otherwise the field that the rule restricts. Under UPDATE, that
   *     field is read-only except where the rule holds.
   * @param rule as written; empty for every row
   */
  public record Entry(String entity, String role, Right right, String field, String rule) {}

  /** Something that may be a mistake, and what to do if it is. */
  public record Warning(Kind kind, String entity, String message, String advice) {}

  /** What a warning is about. */
  public enum Kind {
    /** An entity refers to a restricted one, and has no rule of its own. */
    UNRESTRICTED_REFERRER,
    /** One role's grant of every row cancels other roles' rules. */
    CANCELLED_RULE,
    /** Several roles have different rules, which add up. */
    OVERLAPPING_RULES,
    /** A field may be read in rows whose other fields may not. */
    LOOSER_FIELD,
    /** A rule searches on a column that has no index. */
    MISSING_INDEX
  }

  /** One page that needs no other file, and runs no script. */
  public String toHtml() {
    return ReviewPage.of(this);
  }

  /** The warnings. */
  @Override
  public String toString() {
    return ExplanationText.of(this);
  }
}
