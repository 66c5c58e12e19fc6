package io.github.rowsieve.rolefile;

import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.RulePrinter;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is left of a restriction after its templates and its preprocessor. */
public final class ResolvedRule {
  private final @Nullable ParsedRule rule;

  ResolvedRule(@Nullable ParsedRule rule) {
    this.rule = rule;
  }

  /** Whether no text is left, so that the right covers every row. {@code WHERE TRUE} is a rule. */
  public boolean isUnrestricted() {
    return rule == null;
  }

  /** The parameters left in the rule, as written and without the {@code &}. */
  public Set<String> parameters() {
    return rule == null ? Set.of() : rule.parameters();
  }

  /** The rule on one line, with English keywords; empty if it is unrestricted. */
  @Override
  public String toString() {
    return rule == null ? "" : RulePrinter.print(rule);
  }
}
