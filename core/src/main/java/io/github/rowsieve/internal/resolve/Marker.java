package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.text.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The words that the language itself reserves after {@code #}. */
enum Marker {
  IF("If", "Если"),
  THEN("Then", "Тогда"),
  ELSE_IF("ElseIf", "ИначеЕсли"),
  ELSE("Else", "Иначе"),
  END_IF("EndIf", "КонецЕсли"),
  PARAMETER("Parameter", "Параметр"),
  CURRENT_TABLE("CurrentTable", "ТекущаяТаблица"),
  CURRENT_TABLE_NAME("CurrentTableName", "ИмяТекущейТаблицы"),
  CURRENT_ROLE_NAME("CurrentRoleName", "ИмяТекущейРоли"),
  CURRENT_RIGHT_NAME("CurrentAccessRightName", "ИмяТекущегоПраваДоступа");

  private static final Map<String, Marker> BY_WORD = new HashMap<>();

  static {
    for (Marker marker : values()) {
      BY_WORD.put(Names.fold(marker.english), marker);
      BY_WORD.put(Names.fold(marker.russian), marker);
    }
  }

  private final String english;
  private final String russian;

  Marker(String english, String russian) {
    this.english = english;
    this.russian = russian;
  }

  static @Nullable Marker named(String word) {
    return BY_WORD.get(Names.fold(word));
  }

  static List<String> words() {
    return Stream.of(values())
        .flatMap(marker -> Stream.of(marker.english, marker.russian))
        .toList();
  }

  /** The word that follows the {@code #} at an index; empty if none does. */
  static String wordAfter(String text, int hash) {
    int end = hash + 1;
    while (end < text.length() && Names.isNamePart(text.charAt(end))) {
      end++;
    }
    return text.substring(hash + 1, end);
  }

  boolean isRussian(String word) {
    return Names.same(russian, word);
  }
}
