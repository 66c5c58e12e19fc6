package io.github.rowsieve.sample;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Item;
import io.github.rowsieve.sample.model.Partner;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.model.Sale;

/** The application's roles once more, with the rules in Russian and 1C's names for everything. */
final class RussianRoles {
  private static final String DEAR =
      "Номенклатура ГДЕ Номенклатура.Цена > 500\nИЛИ Номенклатура.ЭтоГруппа";

  private static final String LATEST_PRICE =
      """
      Номенклатура ГДЕ ИСТИНА В (ВЫБРАТЬ ИСТИНА ИЗ РегистрСведений.ЦеныНоменклатуры КАК Ц
        ГДЕ Ц.Номенклатура = Номенклатура.Ссылка И Ц.Цена > 100
          И Ц.Период В (ВЫБРАТЬ МАКСИМУМ(П.Период) ИЗ РегистрСведений.ЦеныНоменклатуры КАК П
            ГДЕ П.Номенклатура = Номенклатура.Ссылка))""";

  private static final String OWN_INVOICES =
      """
      ПриходнаяНакладная ИЗ Документ.ПриходнаяНакладная КАК ПриходнаяНакладная
        ВНУТРЕННЕЕ СОЕДИНЕНИЕ РегистрСведений.СоответствиеМенеджеровИКонтрагентов КАК Связь
        ПО ПриходнаяНакладная.Контрагент = Связь.Контрагент И Связь.Менеджер = &ТекущийПользователь""";

  private static final String EDIT_BAN =
      """
      ПриходнаяНакладная ИЗ Документ.ПриходнаяНакладная КАК ПриходнаяНакладная
        ВНУТРЕННЕЕ СОЕДИНЕНИЕ (ВЫБРАТЬ ДатыЗапретаИзменений.ДатаЗапрета КАК ДатаЗапрета
          ИЗ РегистрСведений.ДатыЗапретаИзменений КАК ДатыЗапретаИзменений
          ВНУТРЕННЕЕ СОЕДИНЕНИЕ (ВЫБРАТЬ МАКСИМУМ(ДатыЗапретаИзменений.Пользователь) КАК Пользователь
            ИЗ РегистрСведений.ДатыЗапретаИзменений КАК ДатыЗапретаИзменений
            ГДЕ (ДатыЗапретаИзменений.Пользователь = &ТекущийПользователь
              ИЛИ ДатыЗапретаИзменений.Пользователь = ЗНАЧЕНИЕ(Справочник.пользователи.ПустаяСсылка))) КАК ВЗ_Пользователь
          ПО ДатыЗапретаИзменений.Пользователь = ВЗ_Пользователь.Пользователь) КАК ВложенныйЗапрос
        ПО ПриходнаяНакладная.Дата > ВложенныйЗапрос.ДатаЗапрета""";

  private RussianRoles() {}

  static String of(String role) {
    return role + "Ru";
  }

  static Policy policy() {
    String main = of(Roles.MAIN_PARTNER);
    return Policy.builder()
        .allow(of(Roles.DEAR_ITEMS), Item.class, DEAR)
        .allow(of(Roles.HIDDEN_CODES), Item.class)
        .restrictField(of(Roles.HIDDEN_CODES), Item.class, "code", DEAR)
        .allow(of(Roles.LATEST_PRICE), Item.class, LATEST_PRICE)
        .template(
            "ШаблонКонтрагент",
            "#ТекущаяТаблица.#Параметр(1) В (ВЫБРАТЬ К.Значение ИЗ Константа.ОсновнойКонтрагент КАК К)",
            main)
        .allow(
            main,
            Partner.class,
            "Контрагенты ГДЕ #ШаблонКонтрагент(«Ссылка») ИЛИ Контрагенты.ЭтоГруппа")
        .allow(main, Invoice.class, "ПриходнаяНакладная ГДЕ #ШаблонКонтрагент(«Контрагент»)")
        .allow(main, Sale.class, "РеализацияТоваров ГДЕ #ШаблонКонтрагент(«Контрагент»)")
        .allow(of(Roles.OWN_PARTNERS), Invoice.class, OWN_INVOICES)
        .allow(
            of(Roles.OWN_PARTNERS),
            Partner.class,
            "ГДЕ Ссылка В (ВЫБРАТЬ Контрагент ИЗ РегистрСведений.СоответствиеМенеджеровИКонтрагентов ГДЕ Менеджер = &ТекущийПользователь)")
        .allow(of(Roles.EDIT_BAN), Invoice.class)
        .allow(of(Roles.EDIT_BAN), Invoice.class, EDIT_BAN, Right.UPDATE)
        .allow(
            of(Roles.SWITCHED),
            Invoice.class,
            "#Если &ИспользоватьRLS #Тогда " + OWN_INVOICES + " #КонецЕсли")
        .build();
  }
}
