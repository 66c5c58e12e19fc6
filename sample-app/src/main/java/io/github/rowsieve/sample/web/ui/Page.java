package io.github.rowsieve.sample.web.ui;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the page template is given. */
public record Page(
    String title,
    String path,
    @Nullable Visitor visitor,
    String token,
    String news,
    List<Block> blocks) {
  public List<Cell> trade() {
    return menu(
        "/", "Invoices=invoices", "Partners=partners", "Items=items", "Sales report=report");
  }

  public List<Cell> administration() {
    return menu(
        "/admin/",
        "Users=users",
        "User groups=user-groups",
        "Profiles=profiles",
        "Access groups=access-groups",
        "Access values=values",
        "Edit prohibition=edit-bans",
        "Settings=settings",
        "Policy review=review",
        "Rule workbench=workbench");
  }

  /**
   * An item is current on its own page, below it, and on the page of one of the things that it
   * lists.
   */
  private List<Cell> menu(String prefix, String... items) {
    return Stream.of(items)
        .map(item -> item.split("=", 2))
        .map(
            item -> {
              String href = prefix + item[1];
              return new Cell(
                  item[0], href, path.startsWith(href) || href.equals(path + "s") ? "current" : "");
            })
        .toList();
  }
}
