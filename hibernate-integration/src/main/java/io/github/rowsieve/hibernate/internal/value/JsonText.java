package io.github.rowsieve.hibernate.internal.value;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.tree.Argument;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Writes the smallest JSON document that has a value at a path.
 *
 * @param bare whether a text that reads as a number or a Boolean is written as one
 */
public record JsonText(List<String> path, boolean bare) implements Argument.Step {
  /**
   * A longer number, or one with an exponent, is not how PostgreSQL prints one that it can read
   * back.
   */
  private static final Pattern SCALAR =
      Pattern.compile("true|false|-?(0|[1-9]\\d{0,9999})(\\.\\d{1,9999})?");

  @Override
  public Object apply(Object value, Argument source, Parameters parameters) {
    String text = value.toString();
    return path.stream().map(name -> "{" + quoted(name) + ":").collect(joining())
        + (bare && SCALAR.matcher(text).matches() ? text : quoted(text))
        + "}".repeat(path.size());
  }

  static String quoted(String text) {
    StringBuilder out = new StringBuilder("\"");
    text.chars()
        .forEach(
            c ->
                out.append(
                    c == '"' || c == '\\'
                        ? "\\" + (char) c
                        : c < ' ' ? "\\u%04x".formatted(c) : String.valueOf((char) c)));
    return out.append('"').toString();
  }
}
