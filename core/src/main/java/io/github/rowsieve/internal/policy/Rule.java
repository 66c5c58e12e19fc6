package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.resolve.Preprocessor;
import io.github.rowsieve.internal.resolve.TemplateExpander;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.RuleSyntax;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One declared rule, with its templates expanded. Each outcome of its preprocessor is checked once.
 */
public final class Rule {
  /** Beyond this many outcomes, start-up leaves each to be checked when it is first chosen. */
  private static final int MAX_OUTCOMES_AT_START = 256;

  private static final Pattern ERROR_PROSE = Pattern.compile("(?iuU)\\s*(error|ошибка)\\s*:");
  private static final Pattern SIGN_OF_A_RULE = Pattern.compile("(?iuU)[&#=<>]|\\b(where|где)\\b");

  private final Declaration declaration;
  private final TemplateExpander expander;
  private final Preprocessor preprocessor;
  private final Function<ParsedRule, CheckedRule> checker;
  private final BoundedCache<List<Preprocessor.Branch>, Restriction> outcomes =
      new BoundedCache<>(MAX_OUTCOMES_AT_START);

  Rule(
      Declaration declaration,
      TemplateExpander expander,
      Function<ParsedRule, CheckedRule> checker) {
    this.declaration = declaration;
    this.expander = expander;
    this.preprocessor = new Preprocessor(expander.expand(declaration.rule()));
    this.checker = checker;
  }

  Declaration declaration() {
    return declaration;
  }

  Restriction restriction() {
    return preprocessor.hasBranches()
        ? new Restriction.Conditional(this)
        : outcome(preprocessor.choose(unused -> true));
  }

  Restriction resolve(Parameters parameters) {
    try {
      return outcome(preprocessor.choose(condition -> condition.holds(parameters)));
    } catch (Mistake mistake) {
      throw mistake.about(
          Report.subject(
              declaration.target(), List.of(declaration.role()), List.of(declaration.right())));
    }
  }

  private Restriction outcome(List<Preprocessor.Branch> chosen) {
    return outcomes.get(
        chosen,
        unused -> {
          List<MappedText> pieces = preprocessor.pieces(chosen);
          MappedText prose = errorProse(pieces);
          if (prose != null) {
            String text = prose.text();
            throw prose.mistake(
                text.length() - text.stripLeading().length(),
                text.strip().replaceAll("\\s+", " "),
                "");
          }
          if (pieces.isEmpty()) {
            return Restriction.NONE;
          }
          CheckedRule checked = checker.apply(parse(pieces));
          return checked.isUnrestricted() ? Restriction.NONE : new Restriction.Checked(checked);
        });
  }

  private ParsedRule parse(List<MappedText> pieces) {
    MappedText text = preprocessor.join(pieces);
    expander.refuseLeftovers(text);
    return RuleSyntax.parseRule(text);
  }

  private static @Nullable MappedText errorProse(List<MappedText> pieces) {
    return pieces.stream()
        .filter(piece -> ERROR_PROSE.matcher(piece.text()).lookingAt())
        .findFirst()
        .orElse(null);
  }

  /**
   * Checks as much as can be known without parameter values. Conditions may depend on each other in
   * ways unseen here, so a branch is blamed only if every outcome that takes it is wrong.
   */
  void checkAtStart(Report report, Consumer<CheckedRule> compile) {
    List<List<Preprocessor.Branch>> choices = preprocessor.allChoices(MAX_OUTCOMES_AT_START);
    Set<Preprocessor.Branch> sound = new HashSet<>();
    Map<List<Preprocessor.Branch>, Mistake> failures = new LinkedHashMap<>();
    for (List<Preprocessor.Branch> chosen : choices) {
      try {
        if (choices.size() > 1 && isProse(preprocessor.pieces(chosen))) {
          continue;
        }
        if (outcome(chosen) instanceof Restriction.Checked checked) {
          compile.accept(checked.rule());
        }
        sound.addAll(chosen);
      } catch (Mistake mistake) {
        failures.put(chosen, mistake);
      }
    }
    failures.forEach(
        (chosen, mistake) -> {
          if (!sound.containsAll(chosen)) {
            mistake.problems().forEach(problem -> report.add(declaration, problem));
          }
        });
  }

  /** Real roles keep messages for people in branches that should never be chosen. */
  private boolean isProse(List<MappedText> pieces) {
    if (errorProse(pieces) != null) {
      return true;
    } else if (pieces.stream().anyMatch(piece -> SIGN_OF_A_RULE.matcher(piece.text()).find())) {
      return false;
    }
    try {
      parse(pieces);
      return false;
    } catch (Mistake notARule) {
      return true;
    }
  }
}
