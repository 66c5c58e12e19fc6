package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.text.Written;
import org.jspecify.annotations.Nullable;

/**
 * One grant or field rule for one role.
 *
 * @param field empty unless the kind is FIELD
 * @param imported for a rule from a role file, the table and right that the file gives it
 */
public record Declaration(
    Kind kind,
    String role,
    Class<?> entity,
    Right right,
    String field,
    Written rule,
    @Nullable Subject imported) {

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
    requireNonNull(rule.text(), "rule");
  }

  public static Declaration grant(String role, Class<?> entity, Right right, String rule) {
    return new Declaration(Kind.GRANT, role, entity, right, "", Written.inCode(rule), null);
  }

  public static Declaration field(String role, Class<?> entity, String field, String rule) {
    return new Declaration(Kind.FIELD, role, entity, Right.READ, field, Written.inCode(rule), null);
  }

  public static Declaration otherFields(String role, Class<?> entity, String rule) {
    return new Declaration(
        Kind.OTHER_FIELDS, role, entity, Right.READ, "", Written.inCode(rule), null);
  }

  boolean grants(Right wanted) {
    return kind == Kind.GRANT && right == wanted;
  }

  /** Whether this is a rule on the field, or on an embedded value that holds it. */
  boolean restricts(String name) {
    return kind == Kind.FIELD && AttributeInfo.isWithin(name, field);
  }

  /** What it applies to, in a message: "Invoice", "Invoice.total" or "Invoice (other fields)". */
  public String target() {
    return entity.getSimpleName()
        + (kind == Kind.FIELD ? "." + field : kind == Kind.OTHER_FIELDS ? " (other fields)" : "");
  }
}
