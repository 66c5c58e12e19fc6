package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.resolve.RuleText;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One declared rule, with its templates expanded. Each outcome of its preprocessor is checked once.
 */
public final class Rule {
  /** Beyond this many outcomes, start-up leaves each to be checked when it is first chosen. */
  private static final int MAX_OUTCOMES_AT_START = 256;

  private final List<CheckedRule> soundOutcomes = new ArrayList<>(1);
  private final Declaration declaration;
  private final RuleText text;
  private final Function<MappedText, CheckedRule> checker;
  private final BoundedCache<List<Integer>, Restriction> outcomes =
      new BoundedCache<>(MAX_OUTCOMES_AT_START);

  Rule(Declaration declaration, RuleText text, Function<MappedText, CheckedRule> checker) {
    this.declaration = declaration;
    this.text = text;
    this.checker = checker;
  }

  /** The text that the parameters choose; null if nothing is left. */
  public @Nullable ParsedRule parse(Parameters parameters) {
    return text.parse(text.choose(parameters));
  }

  /** The restrictions that start-up has found sound. */
  List<CheckedRule> soundOutcomes() {
    return soundOutcomes;
  }

  public Declaration declaration() {
    return declaration;
  }

  Restriction restriction() {
    if (declaration.hasExceptions() && declaration.rule().text().isBlank()) {
      return Restriction.TOTAL;
    }
    return text.hasBranches()
        ? new Restriction.Conditional(this)
        : outcome(text.choose(name -> null));
  }

  public Restriction resolve(Parameters parameters) {
    try {
      return outcome(text.choose(parameters));
    } catch (Mistake mistake) {
      throw mistake.about(subject());
    }
  }

  private String subject() {
    return Report.subject(
        declaration.target(),
        declaration.isMandatory() ? List.of() : List.of(declaration.role()),
        List.of(declaration.right()));
  }

  private Restriction outcome(List<Integer> chosen) {
    return outcomes.get(
        chosen,
        unused -> {
          MappedText kept = text.kept(chosen);
          CheckedRule checked = kept == null ? null : checker.apply(kept);
          return checked == null || checked.isUnrestricted()
              ? Restriction.NONE
              : new Restriction.Checked(checked);
        });
  }

  /**
   * Checks as much as can be known without parameter values. Conditions may depend on each other in
   * ways unseen here, so a branch is blamed only if every outcome that takes it is wrong.
   *
   * <p>1C's libraries keep several ways of restricting in one rule, of which an application maps
   * the tables of one. So an imported rule is blamed only if none of its restrictions can be bound.
   */
  void checkAtStart(Report report, Consumer<CheckedRule> compile) {
    List<List<Integer>> choices = text.allChoices(MAX_OUTCOMES_AT_START);
    Set<Integer> sound = new HashSet<>();
    Map<List<Integer>, Mistake> failures = new LinkedHashMap<>();
    boolean bound = false;
    for (List<Integer> chosen : choices) {
      try {
        if (choices.size() > 1 && text.isProse(chosen)) {
          continue;
        }
        if (outcome(chosen) instanceof Restriction.Checked checked) {
          compile.accept(checked.rule());
          soundOutcomes.add(checked.rule());
          bound |= !checked.rule().where().equals(Condition.FALSE);
        }
        sound.addAll(chosen);
      } catch (Mistake mistake) {
        failures.put(chosen, mistake);
      }
    }
    failures.keySet().removeIf(sound::containsAll);
    List<Problem> problems =
        failures.values().stream().flatMap(mistake -> mistake.problems().stream()).toList();
    if (declaration.imported() == null || !bound) {
      problems.forEach(problem -> report.add(declaration, problem));
    } else if (!problems.isEmpty()) {
      report.warn(
          "A branch cannot be bound, and is an error for a user whose parameters choose it. "
              + problems.get(0).render(subject()));
    }
  }
}
