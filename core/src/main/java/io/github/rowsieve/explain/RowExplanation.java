package io.github.rowsieve.explain;

import io.github.rowsieve.annotations.Right;
import java.util.List;
import java.util.Map;

/**
 * Why a user has a right on a stored row, or has not.
 *
 * @param reason the verdict's cause in one sentence
 * @param requirements all must be met; a change needs READ of the whole row too
 * @param storedValues the row's values, as text, of the fields that the rules use; empty where they
 *     are not shown
 */
public record RowExplanation(
    Class<?> entity,
    Object id,
    Right right,
    List<String> roles,
    Verdict verdict,
    String reason,
    List<Requirement> requirements,
    Map<String, String> storedValues) {
  /** How the real operation would end. */
  public enum Verdict {
    /** The user has the right on the row. */
    ALLOWED,
    /** The row exists, and the user lacks the right on it. */
    FORBIDDEN,
    /** There is no such row. */
    ABSENT,
    /** A rule cannot be used with this access, as when a parameter is not set. */
    ERROR
  }

  /** Whether the user has the right on the row. */
  public boolean isAllowed() {
    return verdict == Verdict.ALLOWED;
  }

  @Override
  public String toString() {
    return ExplanationText.of(this);
  }
}
