package io.github.rowsieve.explain;

/** What a rule or a condition comes to for one row. Only TRUE allows. */
public enum Truth {
  /** The condition holds. */
  TRUE,
  /** The condition does not hold. */
  FALSE,
  /** It met a null. */
  UNKNOWN,
  /**
   * Asked alone, it makes the database fail, as by a division by zero that another condition
   * guards.
   */
  ERROR,
  /** There is no one row to ask about, or the caller may not learn the answer. */
  NOT_SHOWN
}
