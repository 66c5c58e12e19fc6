package io.github.rowsieve.internal.policy;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/**
 * Completes restrictions for one user: runs the preprocessor, links READABLE, and moves rules to
 * totals.
 */
final class Resolution {
  private final CheckedPolicy policy;
  private final Set<String> roles;
  private final Parameters parameters;
  private final Set<EntityInfo> open = new LinkedHashSet<>();
  private final Map<EntityInfo, Restriction> readable = new HashMap<>();

  Resolution(CheckedPolicy policy, Set<String> roles, Parameters parameters) {
    this.policy = policy;
    this.roles = roles;
    this.parameters = parameters;
  }

  Restriction of(Need need) {
    return of(need, grantor -> policy.declared(grantor, roles));
  }

  /**
   * Takes what gives the declared restriction, for the need itself or for that of its movements.
   */
  Restriction of(Need need, Function<Need, Restriction> declared) {
    Totals totals = policy.totals(need.entity(), need.right());
    return totals == null
        ? resolve(declared.apply(need))
        : totals.takeOver(resolve(declared.apply(totals.ofMovements(need))));
  }

  private Restriction resolve(Restriction restriction) {
    if (restriction instanceof Restriction.Conditional conditional) {
      return resolve(conditional.rule().resolve(parameters));
    } else if (restriction instanceof Restriction.Checked checked
        && !checked.rule().uses().readable().isEmpty()) {
      Map<EntityInfo, Restriction> linked = new HashMap<>();
      checked.rule().uses().readable().forEach(target -> linked.put(target, readable(target)));
      return new Restriction.Checked(checked.rule(), linked);
    }
    return restriction instanceof Restriction.Junction junction ? resolve(junction) : restriction;
  }

  /** A rule's error does not count beside a role that needs no rule. */
  private Restriction resolve(Restriction.Junction junction) {
    List<Restriction> resolved = new ArrayList<>();
    RuleException failure = null;
    for (Restriction operand : junction.operands()) {
      try {
        resolved.add(resolve(operand));
      } catch (RuleException e) {
        failure = Objects.requireNonNullElse(failure, e);
      }
    }
    if (failure != null && (junction.isAnd() || !resolved.contains(Restriction.NONE))) {
      throw failure;
    }
    return Restriction.junction(junction.isAnd(), resolved.stream());
  }

  /** Start-up cannot see a cycle in a rule that has too many branches to try. */
  private Restriction readable(EntityInfo target) {
    Restriction known = readable.get(target);
    if (known != null) {
      return known;
    } else if (!open.add(target)) {
      throw new Mistake(ReadableCycles.problem(List.copyOf(open), target)).about(target.name());
    }
    try {
      Restriction restriction = of(Need.wholeObject(target));
      readable.put(target, restriction);
      return restriction;
    } finally {
      open.remove(target);
    }
  }
}
