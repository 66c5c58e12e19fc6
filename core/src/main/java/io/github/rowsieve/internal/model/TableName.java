package io.github.rowsieve.internal.model;

import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import org.jspecify.annotations.Nullable;

/** A table's name with its kind, if one was given. */
public record TableName(@Nullable TableKind kind, String name) {

  /** Reads a declared 1C name. */
  public static TableName parse(String text) {
    int dot = text.indexOf('.');
    String name = text.substring(dot + 1);
    TableKind kind = dot < 0 ? null : TableKind.named(text.substring(0, dot));
    if (dot >= 0 && kind == null) {
      throw new Mistake(
          new Problem(
              "the 1C name '" + text + "' starts with an unknown kind",
              Names.suggest(text.substring(0, dot), TableKind.words())));
    }
    if (!Names.isName(name)) {
      throw new Mistake(new Problem("'" + text + "' is not a 1C name", "Write Name or Kind.Name."));
    }
    return new TableName(kind, name);
  }

  public String full(boolean inRussian) {
    return kind == null ? name : kind.word(inRussian) + "." + name;
  }
}
