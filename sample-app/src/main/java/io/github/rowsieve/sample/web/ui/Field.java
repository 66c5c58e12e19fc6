package io.github.rowsieve.sample.web.ui;

import java.util.List;
import java.util.Map;

/** One input of a form, with what was entered and what is wrong with that. */
public final class Field {
  /** How it is drawn. Those up to SEARCH are HTML's input types. */
  public enum Kind {
    TEXT,
    PASSWORD,
    DATE,
    SEARCH,
    AREA,
    SELECT,
    CHECK,
    CHECKS,
    GRID
  }

  public final Kind kind;
  public final String name;
  public final String label;
  public final List<String> values;

  /** Labels by value. A grid has a row for each, and its values are {@code row:column}. */
  public final Map<String, String> options;

  public List<String> columns = List.of();
  public String hint = "";
  public String error = "";

  Field(Kind kind, String name, String label, List<String> values, Map<String, String> options) {
    this.kind = kind;
    this.name = name;
    this.label = label;
    this.values = values;
    this.options = options;
  }

  public String value() {
    return values.isEmpty() ? "" : values.get(0);
  }
}
