package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.TotalsOf;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.Synchronize;

/** The sales register's totals for each partner. They could as well stand in a table. */
@Entity
@TotalsOf(SalesMovement.class)
@Subselect(
    "select partner_id as id, partner_id, sum(amount) as amount from SalesMovement group by partner_id")
@Synchronize("SalesMovement")
public class SalesByPartner {
  @Id long id;

  @ManyToOne(fetch = FetchType.LAZY)
  Partner partner;

  BigDecimal amount;
}
