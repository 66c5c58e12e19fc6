package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.text.Names;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions of the rule language, with their Russian names. */
enum Builtin {
  ISNULL("ЕстьNULL"),
  VALUE("Значение"),
  VALUETYPE("ТипЗначения"),
  TYPE("Тип"),
  ID("ИД"),
  READABLE("ЧтениеРазрешено"),
  SUBSTRING("Подстрока"),
  LOWER("НРег"),
  UPPER("ВРег"),
  NOW("Сейчас"),
  JSON_VALUE("ЗначениеJSON"),
  JSON_NUMBER("ЧислоJSON"),
  OLD("Прежнее"),
  COUNT("Количество"),
  SUM("Сумма"),
  AVG("Среднее"),
  MIN("Минимум"),
  MAX("Максимум"),
  DATETIME("ДатаВремя"),
  BEGINOFPERIOD("НачалоПериода"),
  ENDOFPERIOD("КонецПериода"),
  DATEADD("ДобавитьКДате"),
  DATEDIFF("РазностьДат"),
  YEAR("Год"),
  QUARTER("Квартал"),
  MONTH("Месяц"),
  WEEK("Неделя"),
  DAYOFYEAR("ДеньГода"),
  WEEKDAY("ДеньНедели"),
  DAY("День"),
  HOUR("Час"),
  MINUTE("Минута"),
  SECOND("Секунда");

  private final String russian;

  Builtin(String russian) {
    this.russian = russian;
  }

  static @Nullable Builtin named(String word) {
    return Stream.of(values())
        .filter(f -> Names.same(f.name(), word) || Names.same(f.russian, word))
        .findFirst()
        .orElse(null);
  }

  static List<String> words() {
    return Stream.of(values()).flatMap(f -> Stream.of(f.name(), f.russian)).toList();
  }
}
