package io.github.rowsieve.hibernate.internal.access;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.CompiledPolicy;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Restriction;
import java.util.Set;
import java.util.TreeSet;

/**
 * Why something is refused, and how to proceed. Messages are built here and hold no row's values.
 */
public enum Denial {
  QUERY(
      "the query meets a row that the rules forbid",
      "Run it as ALLOWED ('select allowed', or the query hint) to skip such rows, narrow its conditions, or leave out restricted fields."),
  FORMULA(
      "its table has a row that the rules forbid, and which rows that SQL meets cannot be told",
      "Run the query as ALLOWED ('select allowed', or the query hint) to leave such rows out, or put @ReadsUnchecked on the attribute or entity."),
  OBJECT(
      "the object is forbidden, or one of its fields is",
      "Select the readable fields with a query, or read it in a privileged block."),
  STORED_ROW(
      "the stored row is not wholly readable, or does not meet the rule",
      "Roll back, and write only rows that the rules allow, or use a privileged block. RowSieve.explain names the rule."),
  WRITTEN_ROW(
      "the row as written does not meet the rule",
      "Roll back, and write values that the rules allow, or use a privileged block."),
  READ_ONLY(
      "no role may change these fields in this row",
      "Roll back, and leave them as they are, or use a privileged block."),
  MASKED(
      "a field that is masked in this row cannot be given a value",
      "Roll back, and leave it null, which keeps the stored value, or use a privileged block."),
  BULK_TARGET(
      "the bulk statement meets a row that the rule forbids",
      "Roll back, and narrow its conditions, or run it as ALLOWED to skip such rows."),
  HIDDEN_ROWS(
      "the change would delete, move or unlink rows that the user may not read or change",
      "Roll back. To make this change, load the owner and change it within one privileged block."),
  HISTORY(
      "only Envers may change the history of its rows",
      "Use a full-rights role, or a privileged block."),
  NO_TRANSACTION(
      "a checked write needs a transaction, so that a violation can be undone", "Begin one first."),
  MAPPING_SQL(
      "it cannot be checked row by row",
      "To let a mapping's SQL read every row, put @ReadsUnchecked on its attribute or entity. Otherwise use a role with no rule, or a privileged block."),
  MASK_IN_SQL(
      "SQL reads a masked column with no alias, with a star or as part of a whole row, and no mask can be put there",
      "In a mapping's SQL, give the table an alias of its own and name each column with it, or use @ReadsUnchecked. In a bulk update on several tables, leave the field out of the new values."),
  UNSUPPORTED(
      "it cannot be checked row by row",
      "Use entities and plain HQL, a role with no rule, or a privileged block.");

  private final String reason;
  private final String advice;

  Denial(String reason, String advice) {
    this.reason = reason;
    this.advice = advice;
  }

  AccessViolationException of(String what, Need need, Authority authority) {
    return violation(need, subject(need, authority) + what + reason + ". " + advice);
  }

  /** No role grants the right, there is no access at all, or totals cannot take over the rules. */
  static AccessViolationException noGrant(Need need, Authority authority, CompiledPolicy rules) {
    if (authority.isNobody()) {
      return violation(
          need,
          "Access denied: "
              + need.right()
              + " on "
              + need.entity()
              + ": no access is enabled on this session. Sign a user in before the session opens (under Spring, Quarkus or an AccessProvider), call RowSieve.enable(session, access), or use a privileged block.");
    }
    Restriction.Lacking lacking = rules.lacking(need, authority);
    if (lacking != null) {
      return violation(
          need,
          subject(need, authority)
              + "the rules need "
              + String.join(" and ", lacking.dimensions())
              + ", which these totals lack. Read "
              + lacking.movements()
              + " instead; RowSieve.can(session, Right.READ, "
              + need.entity().type().getSimpleName()
              + ".class) tells beforehand.");
    }
    Set<String> granting = rules.policy().rolesThatGrant(need.entity(), need.right());
    return violation(
        need,
        subject(need, authority)
            + "none of these roles grants the right. "
            + (granting.isEmpty()
                ? "Only full rights or a privileged block do."
                : "Give the user one that does: " + String.join(", ", granting) + "."));
  }

  private static AccessViolationException violation(Need need, String message) {
    return new AccessViolationException(message, need.entity().type(), need.right(), need.fields());
  }

  private static String subject(Need need, Authority authority) {
    String fields =
        need.fields().isEmpty()
            ? ""
            : " (fields: " + String.join(", ", new TreeSet<>(need.fields())) + ")";
    return "Access denied: "
        + need.right()
        + " on "
        + need.entity()
        + fields
        + " for roles "
        + new TreeSet<>(authority.roles())
        + ": ";
  }
}
