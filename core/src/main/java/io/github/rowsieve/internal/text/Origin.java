package io.github.rowsieve.internal.text;

import org.jspecify.annotations.Nullable;

/**
 * A place in a text as its author wrote it.
 *
 * @param label what the text is, such as "template Own"; empty for the rule itself
 * @param call where the template that holds this place was called
 */
public record Origin(String label, String text, int offset, @Nullable Origin call) {

  Origin plus(int characters) {
    return new Origin(label, text, Math.min(offset + characters, text.length()), call);
  }

  /** The position and the source line with a caret, then the same for each enclosing call. */
  void render(StringBuilder out, String introduction) {
    int start = text.lastIndexOf('\n', offset - 1) + 1;
    int end = text.indexOf('\n', offset);
    long line = text.substring(0, start).chars().filter(c -> c == '\n').count() + 1;
    out.append("\n  ").append(introduction).append(" line ").append(line);
    out.append(", column ").append(offset - start + 1);
    out.append(label.isEmpty() ? ":" : " of " + label + ":");
    out.append("\n    ")
        .append(
            text.substring(start, end < 0 ? text.length() : end)
                .replace('\t', ' ')
                .stripTrailing());
    out.append("\n    ").append(" ".repeat(offset - start)).append('^');
    if (call != null) {
      call.render(out, "called at");
    }
  }
}
