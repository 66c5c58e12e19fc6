package io.github.rowsieve.internal.policy;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** The problems found at start-up. One that several roles or rights share is listed once. */
public final class Report {
  private final Map<Entry, Who> entries = new LinkedHashMap<>();

  private final Set<String> warnings = new LinkedHashSet<>();

  private record Entry(String target, Problem problem) {}

  private record Who(Set<String> roles, Set<Right> rights) {}

  public void add(String target, Problem problem) {
    who(target, problem);
  }

  /** Runs a check, and adds its problems. */
  void attempt(String target, Runnable check) {
    try {
      check.run();
    } catch (Mistake mistake) {
      mistake.problems().forEach(problem -> add(target, problem));
    }
  }

  void warn(String message) {
    warnings.add(message);
  }

  /** What deserves a look, but does not stop start-up. */
  public Set<String> warnings() {
    return warnings;
  }

  void add(Declaration declaration, Problem problem) {
    Who who = who(declaration.target(), problem);
    if (!declaration.isMandatory()) {
      who.roles().add(declaration.role());
    }
    who.rights().add(declaration.right());
  }

  private Who who(String target, Problem problem) {
    return entries.computeIfAbsent(
        new Entry(target, problem),
        unused -> new Who(new LinkedHashSet<>(), EnumSet.noneOf(Right.class)));
  }

  static String subject(String target, Collection<String> roles, Collection<Right> rights) {
    if (roles.isEmpty()) {
      return target;
    }
    return target
        + (roles.size() == 1 ? ", role " : ", roles ")
        + String.join(" and ", roles)
        + ", "
        + rights.stream().map(Right::name).collect(joining(" and "));
  }

  public void throwIfAny() {
    if (entries.isEmpty()) {
      return;
    }
    StringBuilder out =
        new StringBuilder(
            "RowSieve found "
                + entries.size()
                + (entries.size() == 1 ? " problem" : " problems")
                + " in the policy.");
    entries.forEach(
        (entry, who) ->
            out.append("\n\n")
                .append(
                    entry.problem().render(subject(entry.target(), who.roles(), who.rights()))));
    throw new RuleException(out.toString());
  }
}
