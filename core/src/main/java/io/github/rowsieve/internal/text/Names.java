package io.github.rowsieve.internal.text;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** Names as rule authors type them: in any letter case, and sometimes misspelt. */
public final class Names {
  /** The distance between two names takes the product of their lengths to find. */
  private static final int MAX_SUGGESTED = 200;

  private Names() {}

  /** The form in which names are compared. */
  public static String fold(String name) {
    return name.toLowerCase(Locale.ROOT).replace('ё', 'е');
  }

  public static boolean same(String left, String right) {
    return fold(left).equals(fold(right));
  }

  public static boolean isNamePart(char c) {
    return Character.isLetterOrDigit(c) || c == '_';
  }

  public static boolean isName(String text) {
    return !text.isEmpty()
        && !Character.isDigit(text.charAt(0))
        && text.chars().allMatch(c -> isNamePart((char) c));
  }

  /** A hint that names the near miss among the candidates or, failing that, lists a few. */
  public static String suggest(String name, Collection<String> candidates) {
    Set<String> sorted = new TreeSet<>(candidates);
    sorted.removeIf(candidate -> candidate.length() > MAX_SUGGESTED);
    if (sorted.isEmpty() || name.length() > MAX_SUGGESTED) {
      return "";
    }
    String nearest =
        Collections.min(sorted, Comparator.comparingInt(c -> distance(fold(name), fold(c))));
    if (distance(fold(name), fold(nearest)) <= Math.max(1, name.length() / 3)) {
      return "Did you mean '"
          + nearest
          + "'?"
          + (mixesAlphabets(name) ? " This one mixes Latin and Cyrillic letters." : "");
    }
    return sorted.size() <= 16 ? "Known: " + String.join(", ", sorted) + "." : "";
  }

  /** Whether two names differ by two slips at most. */
  public static boolean isSlipFor(String name, String other) {
    return Math.abs(name.length() - other.length()) <= 2
        && (name.length() > MAX_SUGGESTED || distance(fold(name), fold(other)) <= 2);
  }

  private static boolean mixesAlphabets(String name) {
    return name.chars()
        .mapToObj(Character.UnicodeScript::of)
        .toList()
        .containsAll(List.of(Character.UnicodeScript.LATIN, Character.UnicodeScript.CYRILLIC));
  }

  /** Edit distance in which swapping two neighbours counts as one slip. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
