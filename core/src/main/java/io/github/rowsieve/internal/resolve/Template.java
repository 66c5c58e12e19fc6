package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Origin;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.text.Spaces;
import io.github.rowsieve.internal.text.Written;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A named piece of rule text. */
public final class Template {
  static final int MAX_ARGUMENTS = 1000;

  private final String name;
  private final List<String> parameters;
  private final int required;
  private final Written written;
  private final boolean ambiguous;
  private volatile @Nullable String uncommented;

  private Template(
      String name, List<String> parameters, int required, Written written, boolean ambiguous) {
    this.required = required;
    this.name = name;
    this.parameters = parameters;
    this.written = written.labelled("template " + name);
    this.ambiguous = ambiguous;
  }

  /** Takes a header such as {@code Own} or {@code Own(Field, Kind?)}. */
  public static Template of(String header, Written text) {
    String stripped = Spaces.strip(header);
    int open = stripped.endsWith(")") ? stripped.indexOf('(') : -1;
    String name = open < 0 ? stripped : Spaces.strip(stripped.substring(0, open));
    String list = open < 0 ? "" : stripped.substring(open + 1, stripped.length() - 1);
    List<String> written =
        Spaces.isBlank(list)
            ? List.of()
            : Stream.of(list.split(",", -1)).map(Spaces::strip).toList();
    int required = (int) written.stream().takeWhile(parameter -> !parameter.endsWith("?")).count();
    List<String> parameters =
        written.stream().map(parameter -> parameter.replaceFirst("\\?$", "")).toList();
    if (!Names.isName(name) || !parameters.stream().allMatch(Names::isName)) {
      throw new Mistake(
          new Problem("this is not a template's name", "Write Name or Name(First, Second)."));
    }
    if (Marker.named(name) != null) {
      throw new Mistake(
          new Problem("#" + name + " is part of the language", "Give the template another name."));
    }
    return new Template(name, parameters, required, text, false);
  }

  public String name() {
    return name;
  }

  public boolean readsLike(Template other) {
    return parameters.equals(other.parameters) && written.text().equals(other.written.text());
  }

  /**
   * What stands for two templates of one name: itself if they agree, or one that cannot be called.
   */
  public Template beside(Template namesake) {
    return readsLike(namesake) ? this : new Template(name, parameters, required, written, true);
  }

  boolean isAmbiguous() {
    return ambiguous;
  }

  /** Whether a word after a {@code #} is part of the language. */
  public static boolean isBuiltIn(String word) {
    return Marker.named(word) != null;
  }

  public String text() {
    return written.text();
  }

  public List<String> parameters() {
    return parameters;
  }

  /**
   * How many arguments a call must give. From the first parameter marked {@code ?} on, a missing
   * one is empty.
   */
  int required() {
    return required;
  }

  Written written() {
    return written;
  }

  /** The text without comments, as called from a place. */
  MappedText body(Origin call) {
    String text = uncommented;
    if (text == null) {
      text = Comments.blank(written.text());
      uncommented = text;
    }
    return MappedText.of(text, new Origin(written, 0, call));
  }
}
