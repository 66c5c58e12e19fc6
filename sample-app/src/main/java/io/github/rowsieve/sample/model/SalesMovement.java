package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Dimension;
import io.github.rowsieve.annotations.OneCName;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;

/** A line of the sales register. Its rules may use only its dimensions. */
@Entity
@OneCName("РегистрНакопления.Продажи")
@Allow(roles = Roles.SALES_REPORT, rule = SalesMovement.OF_READABLE_PARTNERS)
public class SalesMovement {
  public static final String OF_READABLE_PARTNERS = "READABLE(partner)";

  @Id long id;

  @ManyToOne(fetch = FetchType.LAZY)
  Sale recorder;

  @Dimension
  @ManyToOne(fetch = FetchType.LAZY)
  Partner partner;

  @Dimension
  @ManyToOne(fetch = FetchType.LAZY)
  Item item;

  BigDecimal amount;
}
