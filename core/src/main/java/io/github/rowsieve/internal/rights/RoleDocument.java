package io.github.rowsieve.internal.rights;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.text.Written;
import java.util.List;
import java.util.Map;

/**
 * What a role file says.
 *
 * @param file where it was read from, for messages
 * @param grantsUnlisted the file's {@code setForNewObjects}: it lists only exceptions
 * @param templates by folded name
 */
public record RoleDocument(
    String name,
    String file,
    boolean grantsUnlisted,
    boolean administration,
    List<Entry> entries,
    Map<String, Template> templates) {

  /** One right on one object, granted or withheld. */
  public record Entry(String object, Right right, boolean granted, List<Limit> limits) {

    /** The table that the object is, with no kind if its kind is not one of tables. */
    public TableName table() {
      int dot = object.indexOf('.');
      TableKind kind = dot < 0 ? null : TableKind.named(object.substring(0, dot));
      return kind == null
          ? new TableName(null, object)
          : new TableName(kind, object.substring(dot + 1));
    }

    public Subject subject() {
      return new Subject(table(), right);
    }
  }

  /** A restriction; with no field it is for the other fields. */
  public record Limit(List<String> fields, Written condition) {}
}
