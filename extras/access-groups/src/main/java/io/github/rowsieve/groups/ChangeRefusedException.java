package io.github.rowsieve.groups;

/**
 * A change to the directory makes no sense, or would leave no administrator. Nothing has been
 * changed.
 */
public class ChangeRefusedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  ChangeRefusedException(String message) {
    super(message);
  }
}
