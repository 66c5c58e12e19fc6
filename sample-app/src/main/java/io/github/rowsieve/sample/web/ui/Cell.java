package io.github.rowsieve.sample.web.ui;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A text, which is a link unless its address is empty. */
public record Cell(String text, String href, String style) {
  public static final Cell NOT_FOUND = new Cell("object not found", "", "missing");

  public static Cell of(@Nullable Object value) {
    if (value instanceof BigDecimal amount) {
      return new Cell(String.format(Locale.ROOT, "%,.2f", amount), "", "number");
    } else if (value instanceof Collection<?> names) {
      return of(names.stream().map(String::valueOf).collect(Collectors.joining(", ")));
    }
    return new Cell(
        value == null ? "" : value instanceof Boolean yes ? (yes ? "yes" : "no") : value.toString(),
        "",
        "");
  }

  /** A link to the page of something that has a name. */
  public static Cell named(String name, String path) {
    return new Cell(
        name, path + "?of=" + java.net.URLEncoder.encode(name, StandardCharsets.UTF_8), "");
  }
}
