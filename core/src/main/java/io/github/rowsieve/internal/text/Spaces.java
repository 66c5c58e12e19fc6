package io.github.rowsieve.internal.text;

/** Spaces and line ends, with the unusual ones that come with pasted text. */
public final class Spaces {
  private Spaces() {}

  public static boolean isSpace(int c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || c == 0x85
        || c == 0x200B
        || c == 0xFEFF;
  }

  public static boolean isBlank(String text) {
    return skip(text, 0) == text.length();
  }

  /** The first index at or after {@code from} that holds no space. */
  public static int skip(String text, int from) {
    int i = from;
    while (i < text.length() && isSpace(text.charAt(i))) {
      i++;
    }
    return i;
  }

  /** The index after the last character before {@code end} that is no space. */
  public static int skipBack(String text, int end) {
    int i = end;
    while (i > 0 && isSpace(text.charAt(i - 1))) {
      i--;
    }
    return i;
  }

  public static String strip(String text) {
    return isBlank(text) ? "" : text.substring(skip(text, 0), skipBack(text, text.length()));
  }

  /** Whatever an editor may show as a line break ends a comment, so that none hides a condition. */
  public static boolean endsLine(char c) {
    return c == '\n' || c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
  }

  public static int lineEnd(String text, int from) {
    int i = from;
    while (i < text.length() && !endsLine(text.charAt(i))) {
      i++;
    }
    return i;
  }

  /** The number of the line that holds an index, from 1. */
  public static int lineAt(CharSequence text, int index) {
    int line = 1;
    for (int i = 0; i < index; i++) {
      if (endsLine(text.charAt(i))
          && !(text.charAt(i) == '\n' && i > 0 && text.charAt(i - 1) == '\r')) {
        line++;
      }
    }
    return line;
  }
}
