package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;

/** One grant or field rule for one role. {@code field} is empty unless the kind is FIELD. */
public record Declaration(
    Kind kind, String role, Class<?> entity, Right right, String field, String rule) {

  /** The annotation that it corresponds to. */
  public enum Kind {
    GRANT,
    FIELD,
    OTHER_FIELDS
  }

  public Declaration {
    requireNonNull(role, "role");
    requireNonNull(entity, "entity");
    requireNonNull(field, "attribute");
    requireNonNull(rule, "rule");
  }

  public static Declaration grant(String role, Class<?> entity, Right right, String rule) {
    return new Declaration(Kind.GRANT, role, entity, right, "", rule);
  }

  public static Declaration field(String role, Class<?> entity, String field, String rule) {
    return new Declaration(Kind.FIELD, role, entity, Right.READ, field, rule);
  }

  public static Declaration otherFields(String role, Class<?> entity, String rule) {
    return new Declaration(Kind.OTHER_FIELDS, role, entity, Right.READ, "", rule);
  }

  /** Whether this is a rule on the field, or on an embedded value that holds it. */
  boolean restricts(String name) {
    return kind == Kind.FIELD && (name.equals(field) || name.startsWith(field + "."));
  }

  /** What it applies to, in a message: "Invoice", "Invoice.total" or "Invoice (other fields)". */
  String target() {
    return entity.getSimpleName()
        + (kind == Kind.FIELD ? "." + field : kind == Kind.OTHER_FIELDS ? " (other fields)" : "");
  }
}
