package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.TableName;

/** What a rule is for, which {@code #CurrentTable} and its like stand for. */
public record Subject(TableName table, Right right, String role) {
  public Subject(TableName table, Right right) {
    this(table, right, "");
  }

  public Subject in(String otherRole) {
    return new Subject(table, right, otherRole);
  }

  /** The text for the word after a {@code #}, which is the same text unless it is one of those. */
  String replace(String word) {
    Marker marker = Marker.named(word);
    boolean russian = marker != null && marker.isRussian(word);
    if (marker == Marker.CURRENT_TABLE) {
      return table.full(russian);
    } else if (marker == Marker.CURRENT_ROLE_NAME) {
      return '"' + role.replace("\"", "\"\"") + '"';
    } else if (marker == Marker.CURRENT_TABLE_NAME) {
      return '"' + table.full(russian) + '"';
    }
    return marker == Marker.CURRENT_RIGHT_NAME ? '"' + rightName(russian) + '"' : "#" + word;
  }

  private String rightName(boolean russian) {
    return switch (right) {
      case INSERT -> russian ? "Добавление" : "Insert";
      case UPDATE -> russian ? "Изменение" : "Update";
      case DELETE -> russian ? "Удаление" : "Delete";
      default -> russian ? "Чтение" : "Read";
    };
  }
}
