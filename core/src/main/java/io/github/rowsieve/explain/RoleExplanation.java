package io.github.rowsieve.explain;

import java.util.List;

/**
 * What one of the user's roles contributes. Its rules must all hold.
 *
 * @param grants whether it has the right at all
 * @param rules empty if it grants the right on every row
 */
public record RoleExplanation(
    String role, boolean grants, Truth result, List<RuleExplanation> rules) {
  /**
   * Whether this stands for the mandatory rules, which must hold beside some role's, and not for a
   * role.
   */
  public boolean isMandatory() {
    return role.equals(PolicyReview.MANDATORY);
  }
}
