package io.github.rowsieve.annotations;

/** What a role may do with an entity. */
public enum Right {
  /** Reading a row, by a query or as an object. */
  READ,
  /** Adding a row. */
  INSERT,
  /** Changing a row. Its rule must hold before and after the change. */
  UPDATE,
  /** Deleting a row. */
  DELETE,
  /** Interactive: showing the entity in a user interface. */
  VIEW,
  /** Interactive: editing the entity in a user interface. */
  EDIT,
  /** Interactive: creating the entity in a user interface. */
  INTERACTIVE_INSERT,
  /** Interactive: deleting the entity in a user interface. */
  INTERACTIVE_DELETE;

  /** Interactive rights carry no rule and guard no statement; a user interface asks for them. */
  public boolean isInteractive() {
    return this != READ && this != INSERT && this != UPDATE && this != DELETE;
  }
}
