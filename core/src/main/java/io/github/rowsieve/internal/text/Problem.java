package io.github.rowsieve.internal.text;

import org.jspecify.annotations.Nullable;

/** One thing wrong with a policy. The hint says how to fix it, and may be empty. */
public record Problem(@Nullable Origin origin, String message, String hint) {

  public Problem(String message, String hint) {
    this(null, message, hint);
  }

  /** The one place where diagnostics become text. */
  public String render(String subject) {
    StringBuilder out = new StringBuilder(subject).append(": ").append(message);
    if (origin != null) {
      origin.render(out, "at");
    }
    if (!hint.isEmpty()) {
      out.append("\n  ").append(hint);
    }
    return out.toString();
  }
}
