package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.time.LocalDate;

/** An item's price from a date on. */
@Entity
@OneCName("РегистрСведений.ЦеныНоменклатуры")
@Allow(
    roles = Roles.SUPERVISOR,
    rights = {Right.READ, Right.INSERT})
public class Price {
  @Id long id;

  @OneCName("Номенклатура")
  @ManyToOne(fetch = FetchType.LAZY)
  Item item;

  @Column(name = "valid_from")
  LocalDate period;

  @OneCName("Цена")
  BigDecimal amount;
}
