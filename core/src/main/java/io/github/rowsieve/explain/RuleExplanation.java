package io.github.rowsieve.explain;

import java.util.List;
import java.util.Map;

/**
 * One rule of one role.
 *
 * @param target what it stands on: {@code Invoice}, {@code Invoice.total} or {@code Invoice (other
 *     fields)}
 * @param resolved its text after templates and the preprocessor; empty if nothing is left
 * @param sql its condition, in which {@code t} is the entity's table; empty if it restricts nothing
 * @param parameters the values, as text, of the parameters that are left in it
 * @param conditions empty where the result is not shown
 * @param error why it cannot be used with this access, or empty
 */
public record RuleExplanation(
    String target,
    String written,
    String resolved,
    String sql,
    Map<String, String> parameters,
    Truth result,
    List<ConditionResult> conditions,
    String error) {
  /**
   * One condition. In a rule with joins it is asked of the rows that meet the true conditions
   * before it.
   */
  public record ConditionResult(String condition, Truth result) {}
}
