package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.text.Quotes;
import io.github.rowsieve.internal.text.Spaces;
import java.util.Arrays;

/** Blanks out what is no part of a rule, so that positions stay as written. */
final class Comments {
  private Comments() {}

  /** The arguments of calls are left whole: they lose their comments where they are used. */
  static String blank(String text) {
    char[] blanked = text.toCharArray();
    Quotes quotes = new Quotes(text);
    Call call = Call.OUTSIDE;
    int i = 0;
    while (i < text.length()) {
      char c = text.charAt(i);
      int end = i + 1;
      if (c == '/' && text.startsWith("//", i)) {
        end = Spaces.lineEnd(text, i);
        Arrays.fill(blanked, i, end, ' ');
      } else if (c == '#') {
        String word = Marker.wordAfter(text, i);
        end += word.length();
        call = call != Call.BROKEN && Marker.named(word) == null ? Call.NAMED : call.left();
      } else if (call == Call.BEFORE_ARGUMENT && Quotes.opens(c)) {
        int closed = quotes.argumentEnd(i);
        call = closed < 0 ? Call.BROKEN : Call.AFTER_ARGUMENT;
        end = Math.max(end, closed);
      } else if ((call == Call.NAMED && c == '(') || (call == Call.AFTER_ARGUMENT && c == ',')) {
        call = Call.BEFORE_ARGUMENT;
      } else if (!Spaces.isSpace(c)) {
        call = call.left();
        end = Math.max(end, quotes.literalEnd(i));
      }
      i = end;
    }
    return new String(blanked);
  }

  /** How much of a template call has been read. After a broken one, no more are looked for. */
  private enum Call {
    OUTSIDE,
    NAMED,
    BEFORE_ARGUMENT,
    AFTER_ARGUMENT,
    BROKEN;

    Call left() {
      return this == BROKEN ? BROKEN : OUTSIDE;
    }
  }

  /** Articles print a whole rule in «…» or “…”, and those get pasted with it. */
  static String blankOuterQuotes(String text) {
    int first = Spaces.skip(text, 0);
    int last = Spaces.skipBack(text, text.length()) - 1;
    int kind = first < last ? "«“".indexOf(text.charAt(first)) : -1;
    if (kind < 0) {
      return text;
    }
    int depth = 0;
    for (int i = first; i <= last; i++) {
      if (text.charAt(i) == text.charAt(first)) {
        depth++;
      } else if (text.charAt(i) == "»”".charAt(kind) && --depth == 0) {
        // An empty string is no way to say "every row".
        String inner = text.substring(first + 1, i);
        return i < last || Spaces.isBlank(blank(inner))
            ? text
            : text.substring(0, first) + " " + inner;
      }
    }
    return text;
  }
}
