package io.github.rowsieve.annotations;

/** What a role may do with an entity. */
public enum Right {
  READ,
  INSERT,
  UPDATE,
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
