package io.github.rowsieve.internal.text;

/** String literals, in plain quotes or the typographic ones that come with pasted text. */
public final class Quotes {
  private static final String OPENING = "\"'«“";
  private static final String CLOSING = "\"'»”";

  private Quotes() {}

  public static boolean opens(char c) {
    return OPENING.indexOf(c) >= 0;
  }

  /** The index after the literal that opens at {@code start}, or -1 if it never closes. */
  public static int end(String text, int start, boolean multiline) {
    char closing = CLOSING.charAt(OPENING.indexOf(text.charAt(start)));
    int i = start + 1;
    while (i < text.length() && (multiline || text.charAt(i) != '\n')) {
      if (text.charAt(i++) == closing) {
        if (i == text.length() || text.charAt(i) != closing) {
          return i;
        }
        i++;
      }
    }
    return -1;
  }

  /**
   * The next index of {@code c} outside literals, or -1. A quote that its line does not close is
   * taken as plain text, since branches may hold prose.
   */
  public static int indexOutside(String text, char c, int from) {
    int i = from;
    while (i < text.length()) {
      if (text.charAt(i) == c) {
        return i;
      }
      i = Math.max(i + 1, opens(text.charAt(i)) ? end(text, i, false) : -1);
    }
    return -1;
  }

  /** The content of the literal between two indexes, with doubled quotes made single. */
  public static MappedText content(MappedText source, int start, int end) {
    String text = source.text();
    char closing = text.charAt(end - 1);
    MappedText.Builder content = new MappedText.Builder(source.originAt(start));
    int from = start + 1;
    for (int quote = text.indexOf(closing, from);
        quote < end - 1;
        quote = text.indexOf(closing, from)) {
      content.append(source, from, quote + 1);
      from = quote + 2;
    }
    return content.append(source, from, end - 1).build();
  }
}
