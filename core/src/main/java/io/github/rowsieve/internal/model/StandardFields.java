package io.github.rowsieve.internal.model;

import io.github.rowsieve.internal.text.Names;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * 1C's standard fields, each of which answers to its name in either language with no declaration.
 */
public final class StandardFields {
  private static final List<Set<String>> NAMES =
      Stream.of(
              "Code Код",
              "Description Наименование",
              "IsFolder ЭтоГруппа",
              "Parent Родитель",
              "Owner Владелец",
              "DeletionMark ПометкаУдаления",
              "Predefined Предопределенный",
              "PredefinedDataName ИмяПредопределенныхДанных",
              "DataVersion ВерсияДанных",
              "Date Дата",
              "Number Номер",
              "Posted Проведен",
              "Period Период",
              "Recorder Регистратор",
              "LineNumber НомерСтроки",
              "Active Активность",
              "RecordType ВидДвижения",
              "Account Счет",
              "Value Значение",
              "Type Тип",
              "Executed Выполнена",
              "Started Стартован",
              "Completed Завершен",
              "BusinessProcess БизнесПроцесс",
              "RoutePoint ТочкаМаршрута",
              "HeadTask ВедущаяЗадача")
          .map(pair -> Set.of(Names.fold(pair).split(" ", 2)))
          .toList();

  private static final Set<String> ALL =
      NAMES.stream().flatMap(Set::stream).collect(Collectors.toSet());

  private StandardFields() {}

  public static boolean same(String left, String right) {
    Set<String> both = Set.copyOf(List.of(Names.fold(left), Names.fold(right)));
    return both.size() == 1 || NAMES.contains(both);
  }

  public static boolean has(String name) {
    return ALL.contains(Names.fold(name));
  }

  public static boolean isRef(String word) {
    return Names.same(word, "Ref") || Names.same(word, "Ссылка");
  }
}
