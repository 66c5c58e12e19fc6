package io.github.rowsieve;

/** A rule is wrong, or cannot be resolved with the parameters at hand. */
public class RuleException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Takes the whole report, as the user is to read it. */
  public RuleException(String message) {
    super(message);
  }
}
