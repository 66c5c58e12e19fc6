package io.github.rowsieve.internal.text;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Finds the string literals of one text, in plain quotes or the typographic ones of pasted text.
 *
 * <p>Two quotes in a row stand for one plain quote. Typographic quotes may also nest.
 */
public final class Quotes {
  private static final String OPENING = "\"'«“„”‘";
  private static final String CLOSING = "\"'»”“”’";
  private static final List<String> FAMILIES = List.of("\"", "'", "«»", "“”", "„“”", "“”", "‘’");

  private final String text;

  /** For each kind of quote, the end of a line that left one open. It keeps a scan linear. */
  private final int[] openUntil = new int[OPENING.length()];

  public Quotes(String text) {
    this.text = text;
  }

  public static boolean opens(char c) {
    return (c == '"' || c == '\'' || c == '«' || c > 0x2000) && OPENING.indexOf(c) >= 0;
  }

  /**
   * The index after the literal that starts at an index, or -1 if none does. Branches may hold
   * prose, so an apostrophe in a word and a quote that its line does not close are plain text.
   */
  public int literalEnd(int start) {
    char c = text.charAt(start);
    if (!opens(c)
        || start < openUntil[OPENING.indexOf(c)]
        || (c == '\'' && start > 0 && Character.isLetter(text.charAt(start - 1)))) {
      return -1;
    }
    int end = scan(text, start, false, unused -> {});
    if (end < 0) {
      openUntil[OPENING.indexOf(c)] = Spaces.lineEnd(text, start);
    }
    return end;
  }

  /** As {@link #literalEnd}, for a template's argument, which may span lines. */
  public int argumentEnd(int start) {
    return start < text.length() && opens(text.charAt(start))
        ? scan(text, start, true, unused -> {})
        : -1;
  }

  /** The next index of {@code c} outside literals, or -1. */
  public int indexOutside(char c, int from) {
    for (int i = from; i < text.length(); i = Math.max(i + 1, literalEnd(i))) {
      if (text.charAt(i) == c) {
        return i;
      }
    }
    return -1;
  }

  /** The indexes that literals take, with their quotes. */
  public BitSet literals() {
    BitSet taken = new BitSet();
    int i = 0;
    while (i < text.length()) {
      int end = literalEnd(i);
      taken.set(i, Math.max(i, end));
      i = Math.max(i + 1, end);
    }
    return taken;
  }

  /** The content of the literal or argument that starts at an index. */
  public static MappedText content(MappedText source, int start) {
    List<Integer> doubled = new ArrayList<>();
    int end = scan(source.text(), start, true, doubled::add);
    String plain = "'‘".indexOf(source.text().charAt(start)) >= 0 ? "'" : "\"";
    MappedText.Builder content = new MappedText.Builder(source.originAt(start));
    int from = start + 1;
    for (int quote : doubled) {
      content.append(source, from, quote).append(MappedText.of(plain, source.originAt(quote)));
      from = quote + 2;
    }
    return content.append(source, from, end - 1).build();
  }

  private static int scan(String text, int start, boolean multiline, IntConsumer doubled) {
    int kind = OPENING.indexOf(text.charAt(start));
    String family = FAMILIES.get(kind);
    int depth = 0;
    int i = start + 1;
    while (i < text.length() && (multiline || !Spaces.endsLine(text.charAt(i)))) {
      char c = text.charAt(i++);
      if (family.indexOf(c) < 0) {
        continue;
      }
      boolean closes = c == CLOSING.charAt(kind) || c == '”';
      if (closes && depth > 0) {
        depth--;
      } else if (i < text.length() && family.indexOf(text.charAt(i)) >= 0) {
        doubled.accept(i++ - 1);
      } else if (closes) {
        return i;
      } else {
        depth++;
      }
    }
    return -1;
  }
}
