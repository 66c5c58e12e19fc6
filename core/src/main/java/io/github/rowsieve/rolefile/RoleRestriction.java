package io.github.rowsieve.rolefile;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.rights.RoleDocument;
import java.util.List;

/** One restriction of a {@link RoleFile}, on a right that the role grants. */
public final class RoleRestriction {
  final RoleDocument.Entry entry;
  final RoleDocument.Limit limit;

  RoleRestriction(RoleDocument.Entry entry, RoleDocument.Limit limit) {
    this.entry = entry;
    this.limit = limit;
  }

  /** The restricted table as the file names it, such as {@code Catalog.Partners}. */
  public String object() {
    return entry.object();
  }

  /** The right that the restriction limits. */
  public Right right() {
    return entry.right();
  }

  /** The restricted fields as the file names them; empty for the other fields. */
  public List<String> fields() {
    return limit.fields();
  }

  /** The rule as written, which may be empty. */
  public String text() {
    return limit.condition().text();
  }

  @Override
  public String toString() {
    return object() + ", " + right() + (fields().isEmpty() ? "" : " " + fields());
  }
}
