package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.PolicyReview.Kind;
import io.github.rowsieve.explain.PolicyReview.Warning;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Lists a policy's grants and rules, and finds what a reviewer should look at. */
public final class Reviewer {
  private final CheckedPolicy policy;
  private final List<EntityInfo> entities;
  private final List<Warning> warnings = new ArrayList<>();

  public Reviewer(CheckedPolicy policy) {
    this.policy = policy;
    this.entities =
        policy.vocabulary().entities().stream()
            .sorted(Comparator.comparing(EntityInfo::name))
            .toList();
  }

  /** Takes the warnings that only the database can give. */
  public PolicyReview review(List<Warning> fromDatabase) {
    List<PolicyReview.Entry> entries = new ArrayList<>();
    for (EntityInfo entity : entities) {
      for (EntityInfo level = entity; level != null; level = level.parent()) {
        policy.declaredOn(level).forEach(rule -> entries.add(entry(entity, rule.declaration())));
      }
      warnOfReferences(entity);
      Stream.of(Right.values())
          .filter(right -> !right.isInteractive())
          .forEach(right -> warnOfRoles(entity, right));
      warnOfFields(entity);
    }
    warnings.addAll(fromDatabase);
    warnings.sort(Comparator.comparing(Warning::kind).thenComparing(Warning::entity));
    List<String> roles = policy.roles().stream().sorted().toList();
    return new PolicyReview(
        roles,
        roles.stream().filter(role -> policy.hasFullRights(Set.of(role))).toList(),
        entities.stream().filter(entity -> !policy.protects(entity)).map(EntityInfo::name).toList(),
        List.copyOf(entries),
        List.copyOf(warnings));
  }

  private static PolicyReview.Entry entry(EntityInfo entity, Declaration declared) {
    String field =
        declared.kind() == Declaration.Kind.OTHER_FIELDS
            ? PolicyReview.OTHER_FIELDS
            : declared.kind() == Declaration.Kind.AFTER
                ? PolicyReview.AFTER
                : declared.kind() == Declaration.Kind.MASK
                    ? declared.field() + PolicyReview.MASKED
                    : declared.field();
    return new PolicyReview.Entry(
        entity.name(), declared.audience(), declared.right(), field, declared.rule().text());
  }

  /** By role, what restricts a right, for the roles that name the entity or a relative. */
  private Map<String, Restriction> granted(EntityInfo entity, Right right) {
    Need need = right == Right.READ ? Need.wholeObject(entity) : Need.of(entity, right);
    Map<String, Restriction> granted = new TreeMap<>();
    entity.root().family().stream()
        .flatMap(relative -> policy.declaredOn(relative).stream())
        .map(rule -> rule.declaration().role())
        .distinct()
        .filter(
            role ->
                !policy.hasFullRights(Set.of(role)) && policy.grants(entity, right, Set.of(role)))
        .forEach(role -> granted.put(role, policy.granted(need, Set.of(role))));
    return granted;
  }

  private static List<String> rolesWhere(Map<String, Restriction> granted, boolean restricted) {
    return granted.keySet().stream()
        .filter(role -> Restriction.NONE.equals(granted.get(role)) != restricted)
        .toList();
  }

  private void warnOfReferences(EntityInfo entity) {
    for (String field : entity.fields()) {
      AttributeInfo attribute = entity.attribute(field);
      if (attribute != null
          && attribute.type().refers()
          && attribute.form() != AttributeInfo.Form.COLLECTION) {
        List<Class<?>> targets =
            attribute.type().is(ValueType.Kind.COMPOSITE)
                ? attribute.type().targets()
                : List.of(attribute.type().javaType());
        targets.forEach(
            target -> warnOfReference(entity, field, policy.vocabulary().entity(target)));
      }
    }
  }

  private void warnOfReference(EntityInfo entity, String field, EntityInfo target) {
    String finding = "It refers to " + target + " through " + field + ", ";
    String cure = "the READ rule READABLE(" + field + ").";
    // What holds for the superclass too is said of that.
    EntityInfo parent = entity.parent();
    boolean inherited = parent != null && parent.fields().contains(field);
    if (!policy.guards(target)
        || policy.totals(entity, Right.READ) != null
        || (inherited && !policy.guards(requireNonNull(parent)))) {
      return;
    } else if (!policy.guards(entity)) {
      warn(
          Kind.UNRESTRICTED_REFERRER,
          entity,
          finding
              + "and is open to all. Its rows tell of "
              + target
              + " rows that a user may not read.",
          "Grant it to the roles that need it, with " + cure);
      return;
    }
    List<String> roles = new ArrayList<>(rolesWhere(granted(entity, Right.READ), false));
    roles.retainAll(rolesWhere(granted(target, Right.READ), true));
    if (inherited) {
      roles.removeAll(rolesWhere(granted(requireNonNull(parent), Right.READ), false));
    }
    if (!roles.isEmpty()) {
      warn(
          Kind.UNRESTRICTED_REFERRER,
          entity,
          finding
              + "and has no rule for "
              + names(roles)
              + ". Its rows tell of "
              + target
              + " rows that the rules forbid.",
          "Add " + cure);
    }
  }

  private void warnOfRoles(EntityInfo entity, Right right) {
    if (policy.declaredOn(entity).stream().noneMatch(rule -> rule.declaration().right() == right)) {
      return;
    }
    Map<String, Restriction> granted = granted(entity, right);
    List<String> free = rolesWhere(granted, false);
    List<String> restricted = rolesWhere(granted, true);
    if (!free.isEmpty() && !restricted.isEmpty()) {
      warn(
          Kind.CANCELLED_RULE,
          entity,
          right
              + " on every row through "
              + names(free)
              + " cancels the rules of "
              + names(restricted)
              + " for a user who has both.",
          "Keep these roles apart, or give each a rule.");
    }
    // One text may give each role its own condition, through #CurrentRoleName.
    if (restricted.stream().map(granted::get).distinct().count() > 1
        && restricted.stream().map(role -> writtenRules(entity, role, right)).distinct().count()
            > 1) {
      warn(
          Kind.OVERLAPPING_RULES,
          entity,
          "The "
              + right
              + " rules of "
              + names(restricted)
              + " differ. A user who has several gets the rows of each, and pays for each rule.",
          "Where both conditions must hold, put them into one role.");
    }
  }

  private List<List<String>> writtenRules(EntityInfo entity, String role, Right right) {
    return entity.root().family().stream()
        .flatMap(relative -> policy.declaredOn(relative).stream())
        .map(Rule::declaration)
        .filter(declared -> declared.role().equals(role) && declared.right() == right)
        .map(declared -> List.of(declared.target(), declared.rule().text()))
        .toList();
  }

  private void warnOfFields(EntityInfo entity) {
    for (Rule field : policy.declaredOn(entity)) {
      Declaration declared = field.declaration();
      List<Rule> own =
          declared.kind() == Declaration.Kind.FIELD
              ? policy.rulesOf(entity, declared.role(), Right.READ)
              : List.of();
      List<Restriction> onField =
          own.stream()
              .filter(
                  rule ->
                      rule.declaration().kind() == Declaration.Kind.GRANT
                          || rule.declaration().restricts(declared.field()))
              .map(Rule::restriction)
              .toList();
      if (own.stream()
          .anyMatch(
              other ->
                  other.declaration().kind() == Declaration.Kind.OTHER_FIELDS
                      && !implies(onField, other.restriction()))) {
        warn(
            Kind.LOOSER_FIELD,
            entity,
            "Role "
                + declared.role()
                + " may read "
                + declared.field()
                + " in rows whose other fields it may not, since a field's rule replaces the other-fields rule.",
            "Unless that is meant, repeat the other-fields rule in the field's.");
      }
    }
  }

  private static boolean implies(List<Restriction> all, Restriction wanted) {
    return wanted.equals(Restriction.NONE)
        || all.stream()
            .anyMatch(
                each ->
                    each.equals(wanted)
                        || (each instanceof Restriction.Checked narrow
                            && wanted instanceof Restriction.Checked wide
                            && narrow.rule().narrows(wide.rule())));
  }

  private static String names(List<String> roles) {
    return (roles.size() == 1 ? "role " : "roles ") + String.join(", ", roles);
  }

  private void warn(Kind kind, EntityInfo entity, String message, String advice) {
    Warning warning = new Warning(kind, entity.name(), message, advice);
    if (!warnings.contains(warning)) {
      warnings.add(warning);
    }
  }
}
