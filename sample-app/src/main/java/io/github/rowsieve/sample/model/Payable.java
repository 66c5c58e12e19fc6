package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Dimension;
import io.github.rowsieve.annotations.OneCName;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;

/** A line of the register of what is owed to suppliers. No role may write it; posting does. */
@Entity
@OneCName("РегистрНакопления.Взаиморасчеты")
@Allow(roles = Roles.POSTING, rule = Payable.OF_READABLE_PARTNERS)
public class Payable {
  public static final String OF_READABLE_PARTNERS = "READABLE(partner)";

  @Id @GeneratedValue long id;

  @ManyToOne(fetch = FetchType.LAZY)
  Invoice recorder;

  @Dimension
  @ManyToOne(fetch = FetchType.LAZY)
  Partner partner;

  BigDecimal amount;

  protected Payable() {}

  public Payable(Invoice invoice) {
    recorder = invoice;
    partner = invoice.partner;
    amount = invoice.total;
  }
}
