package io.github.rowsieve.internal.text;

import org.jspecify.annotations.Nullable;

/**
 * A place in a text as its author wrote it.
 *
 * @param call where the template that holds this place was called
 */
public record Origin(Written source, int offset, @Nullable Origin call) {
  /** How much of a long line is shown on either side of the place. */
  private static final int MARGIN = 120;

  Origin plus(int characters) {
    return new Origin(source, Math.min(offset + characters, source.text().length()), call);
  }

  /** Whether this place stands in the text, or was reached from a call that does. */
  public boolean isWithin(Written text) {
    return source.equals(text) || (call != null && call.isWithin(text));
  }

  /** The position and the source line with a caret, then the same for each enclosing call. */
  void render(StringBuilder out, String introduction) {
    String text = source.text();
    int start = offset;
    while (start > 0 && !Spaces.endsLine(text.charAt(start - 1))) {
      start--;
    }
    int line = Spaces.lineAt(text, start);
    out.append("\n  ").append(introduction).append(" line ").append(line);
    out.append(", column ").append(offset - start + 1);
    out.append(source.label().isEmpty() ? "" : " of " + source.label());
    if (!source.file().isEmpty()) {
      out.append(" (" + source.file() + ", line " + (source.firstLine() + line - 1) + ")");
    }
    int from = Math.max(start, offset - MARGIN);
    int to = Math.min(Spaces.lineEnd(text, offset), offset + MARGIN);
    out.append(":\n    ").append(text.substring(from, to).replace('\t', ' ').stripTrailing());
    out.append("\n    ").append(" ".repeat(offset - from)).append('^');
    if (call != null) {
      call.render(out, "called at");
    }
  }
}
