package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.List;
import java.util.stream.Stream;

/** A named piece of rule text. */
public record Template(String name, List<String> parameters, String text) {

  /** Takes a header such as {@code Own} or {@code Own(Field, Kind)}. */
  public static Template of(String header, String text) {
    String stripped = header.strip();
    int open = stripped.endsWith(")") ? stripped.indexOf('(') : -1;
    String name = open < 0 ? stripped : stripped.substring(0, open).strip();
    String list = open < 0 ? "" : stripped.substring(open + 1, stripped.length() - 1);
    List<String> parameters =
        list.isBlank() ? List.of() : Stream.of(list.split(",", -1)).map(String::strip).toList();
    if (!Names.isName(name) || !parameters.stream().allMatch(Names::isName)) {
      throw new Mistake(
          new Problem("this is not a template's name", "Write Name or Name(First, Second)."));
    }
    if (Marker.named(name) != null) {
      throw new Mistake(
          new Problem("#" + name + " is part of the language", "Give the template another name."));
    }
    return new Template(name, parameters, text);
  }
}
