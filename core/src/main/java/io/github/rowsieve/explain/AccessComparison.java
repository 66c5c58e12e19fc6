package io.github.rowsieve.explain;

import java.util.List;

/** The ids of an entity's rows that only one of two accesses may read, in order. */
public record AccessComparison(Class<?> entity, List<Object> onlyFirst, List<Object> onlySecond) {
  @Override
  public String toString() {
    return ExplanationText.of(this);
  }
}
