package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.text.Written;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One grant or field rule for one role, or one mandatory rule.
 *
 * @param role {@link #NO_ROLE} for a mandatory rule
 * @param field empty unless it is on one attribute
 * @param exempt the roles that a mandatory rule does not bind
 * @param storedOnly whether this is a grant of UPDATE for which an AFTER rule judges the changed
 *     row
 * @param imported for a rule from a role file, the table and right that the file gives it
 */
public record Declaration(
    Kind kind,
    String role,
    Class<?> entity,
    Right right,
    String field,
    Written rule,
    @Nullable Subject imported,
    Set<String> exempt,
    boolean storedOnly) {
  public static final String NO_ROLE = "";

  /** The annotation that it corresponds to. */
  public enum Kind {
    GRANT,
    FIELD,
    OTHER_FIELDS,
    REQUIRED,
    /** Its rule is the condition under which the field may change; empty if it never may. */
    READ_ONLY,
    /** Its rule is the condition under which the field is shown; empty if it never is. */
    MASK,
    /** What an updated row must meet. */
    AFTER
  }

  public Declaration {
    requireNonNull(role, "role");
    requireNonNull(entity, "entity");
    requireNonNull(field, "attribute");
    requireNonNull(rule.text(), "rule");
  }

  public Declaration(
      Kind kind,
      String role,
      Class<?> entity,
      Right right,
      String field,
      Written rule,
      @Nullable Subject imported) {
    this(kind, role, entity, right, field, rule, imported, Set.of(), false);
  }

  public static Declaration required(
      Class<?> entity, Right right, String rule, Collection<String> exempt) {
    return new Declaration(
        Kind.REQUIRED,
        NO_ROLE,
        entity,
        right,
        "",
        Written.inCode(rule),
        null,
        Set.copyOf(exempt),
        false);
  }

  public static Declaration grant(String role, Class<?> entity, Right right, String rule) {
    return new Declaration(Kind.GRANT, role, entity, right, "", Written.inCode(rule), null);
  }

  /** A grant of UPDATE, with a rule of its own for the changed row unless that is empty. */
  public static List<Declaration> update(String role, Class<?> entity, String rule, String after) {
    return after.isBlank()
        ? List.of(grant(role, entity, Right.UPDATE, rule))
        : List.of(
            new Declaration(
                Kind.GRANT,
                role,
                entity,
                Right.UPDATE,
                "",
                Written.inCode(rule),
                null,
                Set.of(),
                true),
            new Declaration(
                Kind.AFTER, role, entity, Right.UPDATE, "", Written.inCode(after), null));
  }

  public static Declaration readOnly(String role, Class<?> entity, String field, String unless) {
    return new Declaration(
        Kind.READ_ONLY, role, entity, Right.UPDATE, field, Written.inCode(unless), null);
  }

  public static Declaration masked(String role, Class<?> entity, String field, String unless) {
    return new Declaration(
        Kind.MASK, role, entity, Right.READ, field, Written.inCode(unless), null);
  }

  public static Declaration field(String role, Class<?> entity, String field, String rule) {
    return new Declaration(Kind.FIELD, role, entity, Right.READ, field, Written.inCode(rule), null);
  }

  public static Declaration otherFields(String role, Class<?> entity, String rule) {
    return new Declaration(
        Kind.OTHER_FIELDS, role, entity, Right.READ, "", Written.inCode(rule), null);
  }

  /** Whether it makes an update depend on what changes. */
  boolean comparesRows() {
    return kind == Kind.READ_ONLY || kind == Kind.AFTER;
  }

  /** Whether it keeps a field, or a part of one, from changing. */
  boolean locks(String name) {
    return kind == Kind.READ_ONLY
        && (AttributeInfo.isWithin(name, field) || AttributeInfo.isWithin(field, name));
  }

  /** Whether it masks a field, or an embedded value that holds it. */
  public boolean masks(String name) {
    return kind == Kind.MASK && AttributeInfo.isWithin(name, field);
  }

  /** Whether its rule names the rows in which a field is exempt, and so an empty one names none. */
  public boolean hasExceptions() {
    return kind == Kind.READ_ONLY || kind == Kind.MASK;
  }

  boolean isMandatory() {
    return kind == Kind.REQUIRED;
  }

  /** Whether this is a mandatory rule on a right, from which none of the roles exempts. */
  boolean binds(Right wanted, Set<String> userRoles) {
    return isMandatory() && right == wanted && Collections.disjoint(exempt, userRoles);
  }

  /** Whom it is for, in a review. */
  String audience() {
    return !isMandatory()
        ? role
        : exempt.isEmpty()
            ? PolicyReview.MANDATORY
            : PolicyReview.MANDATORY + " except for " + String.join(", ", new TreeSet<>(exempt));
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
        + switch (kind) {
          case GRANT -> "";
          case FIELD -> "." + field;
          case OTHER_FIELDS -> " (other fields)";
          case REQUIRED -> " (mandatory)";
          case READ_ONLY ->
              "." + field + (rule.text().isBlank() ? " (read-only)" : " (read-only unless)");
          case MASK -> "." + field + (rule.text().isBlank() ? " (masked)" : " (masked unless)");
          case AFTER -> " (after the change)";
        };
  }
}
