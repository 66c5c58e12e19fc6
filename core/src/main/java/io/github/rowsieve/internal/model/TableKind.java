package io.github.rowsieve.internal.model;

import io.github.rowsieve.internal.text.Names;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The kinds of 1C table, which stand before a table's name in either language. */
public enum TableKind {
  CATALOG("Catalog", "Справочник"),
  DOCUMENT("Document", "Документ"),
  DOCUMENT_JOURNAL("DocumentJournal", "ЖурналДокументов"),
  CONSTANT("Constant", "Константа"),
  ENUM("Enum", "Перечисление"),
  INFORMATION_REGISTER("InformationRegister", "РегистрСведений"),
  ACCUMULATION_REGISTER("AccumulationRegister", "РегистрНакопления"),
  ACCOUNTING_REGISTER("AccountingRegister", "РегистрБухгалтерии"),
  CALCULATION_REGISTER("CalculationRegister", "РегистрРасчета"),
  CHART_OF_ACCOUNTS("ChartOfAccounts", "ПланСчетов"),
  CHART_OF_CHARACTERISTIC_TYPES("ChartOfCharacteristicTypes", "ПланВидовХарактеристик"),
  CHART_OF_CALCULATION_TYPES("ChartOfCalculationTypes", "ПланВидовРасчета"),
  EXCHANGE_PLAN("ExchangePlan", "ПланОбмена"),
  BUSINESS_PROCESS("BusinessProcess", "БизнесПроцесс"),
  TASK("Task", "Задача"),
  SEQUENCE("Sequence", "Последовательность");

  private final String english;
  private final String russian;

  TableKind(String english, String russian) {
    this.english = english;
    this.russian = russian;
  }

  public static @Nullable TableKind named(String word) {
    for (TableKind kind : values()) {
      if (Names.same(kind.english, word) || Names.same(kind.russian, word)) {
        return kind;
      }
    }
    return null;
  }

  public boolean isRegister() {
    return name().endsWith("_REGISTER");
  }

  /** Whether 1C changes its rows as a set, under the Update right alone. */
  public boolean isWrittenAsASet() {
    return isRegister() || this == CONSTANT || this == SEQUENCE;
  }

  static List<String> words() {
    return Stream.of(values()).flatMap(kind -> Stream.of(kind.english, kind.russian)).toList();
  }

  String word(boolean inRussian) {
    return inRussian ? russian : english;
  }
}
