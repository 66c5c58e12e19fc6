package io.github.rowsieve.hibernate.evaluator;

import static net.jqwik.api.Arbitraries.frequencyOf;
import static net.jqwik.api.Arbitraries.just;
import static net.jqwik.api.Combinators.combine;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.evaluator.Office.Dept;
import io.github.rowsieve.hibernate.evaluator.Office.Staff;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Tuple;

/**
 * A role's rules on the {@link Office}. Null is no grant, and {@code ALWAYS} a grant with no rule.
 */
record GeneratedRole(
    Condition readDept,
    Condition read,
    Condition readPay,
    Condition insert,
    Condition update,
    Condition delete) {
  static final GeneratedRole FULL =
      new GeneratedRole(
          Condition.ALWAYS,
          Condition.ALWAYS,
          Condition.ALWAYS,
          Condition.ALWAYS,
          Condition.ALWAYS,
          Condition.ALWAYS);

  private static final int ROLES = 3;

  GeneratedRole readingOnly(Condition staff) {
    return new GeneratedRole(
        readDept, read == null ? null : read.and(staff), readPay, insert, update, delete);
  }

  /** Holds the roles at some indexes. */
  record User(Set<Integer> roles, Integer me) {
    UserAccess access() {
      return UserAccess.of(roles.stream().map(index -> "R" + index).toArray(String[]::new))
          .with("Me", me);
    }

    List<GeneratedRole> among(List<GeneratedRole> all) {
      return roles.stream().map(all::get).toList();
    }
  }

  static Arbitrary<User> users() {
    return combine(Arbitraries.of(0, 1, 2).set().ofMinSize(1).ofMaxSize(ROLES), Office.values())
        .as(User::new);
  }

  static Arbitrary<List<GeneratedRole>> any(boolean withFieldRules) {
    Arbitrary<Condition> staff = Condition.inRules("owner", "grade", "pay", "dept.grade");
    Arbitrary<Condition> pay =
        withFieldRules ? Arbitraries.oneOf(staff, just(Condition.ALWAYS)) : just(Condition.ALWAYS);
    return combine(
            grants(Condition.inRules("owner", "grade")),
            grants(staff),
            pay,
            grants(staff),
            grants(staff),
            grants(staff))
        .as(GeneratedRole::new)
        .list()
        .ofSize(ROLES);
  }

  /**
   * Roles that read staff through the other table, mostly by one key, so that they can be merged.
   */
  static Arbitrary<List<GeneratedRole>> throughDepts() {
    return Arbitraries.of("owner", "dept")
        .flatMap(
            key ->
                combine(
                        Condition.links(key),
                        frequencyOf(
                            Tuple.of(5, just(Condition.ALWAYS)),
                            Tuple.of(1, Condition.links("owner"))))
                    .as(
                        (read, pay) ->
                            new GeneratedRole(Condition.ALWAYS, read, pay, null, null, null))
                    .list()
                    .ofSize(ROLES));
  }

  /** Roles that read both tables by the tree of departments. */
  static Arbitrary<List<GeneratedRole>> byHierarchy() {
    return combine(grants(Condition.inHierarchies("Ref")), grants(Condition.inHierarchies("dept")))
        .as((depts, staff) -> new GeneratedRole(depts, staff, Condition.ALWAYS, null, null, null))
        .list()
        .ofSize(ROLES);
  }

  private static Arbitrary<Condition> grants(Arbitrary<Condition> rules) {
    return frequencyOf(Tuple.of(7, rules), Tuple.of(1, just(Condition.ALWAYS))).injectNull(0.1);
  }

  static Policy.Builder policy(List<GeneratedRole> roles) {
    Policy.Builder policy = Policy.builder().allow("Other", Dept.class).allow("Other", Staff.class);
    for (int i = 0; i < roles.size(); i++) {
      GeneratedRole role = roles.get(i);
      String name = "R" + i;
      policy.role(name);
      grant(policy, name, Dept.class, role.readDept, Right.READ);
      grant(policy, name, Staff.class, role.read, Right.READ);
      grant(policy, name, Staff.class, role.insert, Right.INSERT);
      grant(policy, name, Staff.class, role.update, Right.UPDATE);
      grant(policy, name, Staff.class, role.delete, Right.DELETE);
      if (role.read != null && !role.readPay.equals(Condition.ALWAYS)) {
        policy.restrictField(name, Staff.class, "pay", role.readPay.rule());
      }
    }
    return policy;
  }

  private static void grant(
      Policy.Builder policy, String role, Class<?> entity, Condition rule, Right right) {
    if (rule != null) {
      policy.allow(role, entity, rule.equals(Condition.ALWAYS) ? "" : rule.rule(), right);
    }
  }
}
