package io.github.rowsieve.groups;

/** What may be done with the rows that have an access value. Each is given apart. */
public enum Permission {
  /** Reading the fields under {@code #ListedByValues}. */
  LIST,
  /** Reading under {@code #ByValues}. */
  READ,
  /** Inserting, updating and deleting under {@code #ByValues}. */
  WRITE
}
