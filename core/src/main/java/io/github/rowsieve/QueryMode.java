package io.github.rowsieve;

/** What a query does when it meets a row that the user may not read. */
public enum QueryMode {
  /** The query returns its unrestricted result or throws {@link AccessViolationException}. */
  ALL,
  /** The query answers as if forbidden rows did not exist. */
  ALLOWED
}
