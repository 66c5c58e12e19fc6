package io.github.rowsieve;

/** The user may not do this. The message says why and holds no stored value of the row. */
public class AccessViolationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public AccessViolationException(String message) {
    super(message);
  }
}
