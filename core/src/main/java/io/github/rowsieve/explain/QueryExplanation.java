package io.github.rowsieve.explain;

import io.github.rowsieve.QueryMode;
import java.util.List;

/**
 * What RowSieve does to a query.
 *
 * @param requirements one for each occurrence of a protected entity
 * @param sql the statements that would run, in order; empty if it is refused
 * @param refusal why it is refused whatever the rows hold, or empty
 */
public record QueryExplanation(
    QueryMode mode,
    List<String> roles,
    List<Requirement> requirements,
    List<String> sql,
    String refusal) {
  @Override
  public String toString() {
    return ExplanationText.of(this);
  }
}
