package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.TotalsOf;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.Synchronize;

/** The sales register's totals for each item, in which partners cannot be told apart. */
@Entity
@TotalsOf(SalesMovement.class)
@Subselect(
    "select item_id as id, item_id, sum(amount) as amount from SalesMovement group by item_id")
@Synchronize("SalesMovement")
public class SalesByItem {
  @Id long id;

  @ManyToOne(fetch = FetchType.LAZY)
  Item item;

  BigDecimal amount;
}
