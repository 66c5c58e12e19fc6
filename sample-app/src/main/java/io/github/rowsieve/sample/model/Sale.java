package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

/** A sale to a customer. */
@Entity
@OneCName("Документ.РеализацияТоваров")
@Allow(roles = Roles.MAIN_PARTNER, rule = Partner.OF_MAIN_PARTNER)
public class Sale {
  @Id long id;

  String number;

  @OneCName("Контрагент")
  @ManyToOne(fetch = FetchType.LAZY)
  Partner partner;
}
