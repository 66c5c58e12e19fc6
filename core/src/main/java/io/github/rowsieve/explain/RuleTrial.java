package io.github.rowsieve.explain;

import java.util.List;

/**
 * A rule that has been tried out.
 *
 * @param ids the lowest ids of the rows that it allows; none if it has an error
 */
public record RuleTrial(RuleExplanation rule, List<Object> ids) {
  @Override
  public String toString() {
    return ExplanationText.of(this);
  }
}
