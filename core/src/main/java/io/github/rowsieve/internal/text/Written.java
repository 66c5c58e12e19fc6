package io.github.rowsieve.internal.text;

/**
 * A rule or a template as its author wrote it.
 *
 * @param label what the text is, such as "template Own"; empty for the rule itself
 * @param file the role file that holds it; empty for an annotation or code
 * @param firstLine the line of that file on which it starts
 */
public record Written(String label, String text, String file, int firstLine) {
  public static Written inCode(String text) {
    return new Written("", text, "", 1);
  }

  public Written labelled(String other) {
    return new Written(other, text, file, firstLine);
  }
}
