package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.RestrictedField;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** An item, or a folder of items. */
@Entity
@OneCName("Справочник.Номенклатура")
@Allow(roles = Roles.DEAR_ITEMS, rule = Item.DEAR_OR_FOLDER)
@Allow(roles = Roles.HIDDEN_CODES)
@Allow(roles = Roles.LATEST_PRICE, rule = Item.LATEST_PRICE_OVER_100)
@Allow(roles = Roles.SALES_REPORT)
public class Item {
  public static final String DEAR_OR_FOLDER = "Item WHERE Item.price > 500 OR Item.isFolder";

  public static final String LATEST_PRICE_OVER_100 =
      """
      Item WHERE TRUE IN (SELECT TRUE FROM InformationRegister.Price AS P
        WHERE P.item = Item.Ref AND P.amount > 100
          AND P.period IN (SELECT MAX(L.period) FROM InformationRegister.Price AS L WHERE L.item = Item.Ref))""";

  @Id long id;

  @RestrictedField(roles = Roles.HIDDEN_CODES, rule = DEAR_OR_FOLDER)
  String code;

  String name;

  @OneCName("Цена")
  @Nullable BigDecimal price;

  boolean isFolder;

  @ManyToOne(fetch = FetchType.LAZY)
  @Nullable Item parent;

  public String getName() {
    return name;
  }
}
