package io.github.rowsieve.sample.web.ui;

import java.util.List;
import java.util.stream.Stream;

/** A part of a page. All its texts are plain, and the templates escape them. */
public sealed interface Block
    permits Block.Text, Block.Code, Block.Table, Block.Links, Block.Frame, Form {
  static Block note(String text) {
    return new Text("note", text);
  }

  static Block problem(String text) {
    return new Text("problem", text);
  }

  static Block heading(String text) {
    return new Text("heading", text);
  }

  static Block button(String label, String href) {
    return new Links(List.of(new Cell(label, href, "button")));
  }

  /** A paragraph. */
  record Text(String style, String text) implements Block {}

  /** Text of fixed width, which can be folded away. */
  record Code(String label, String text, boolean open) implements Block {}

  /** Rows under headings. */
  record Table(List<Cell> headings, List<List<Cell>> rows) implements Block {
    public static Table of(List<String> headings, Stream<List<Cell>> rows) {
      return new Table(headings.stream().map(Cell::of).toList(), rows.toList());
    }
  }

  /** Links and texts in a row. */
  record Links(List<Cell> links) implements Block {}

  /** Another page, shown inside this one. */
  record Frame(String title, String source) implements Block {}
}
