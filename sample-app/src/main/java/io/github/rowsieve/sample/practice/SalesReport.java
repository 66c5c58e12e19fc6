package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.model.SalesByItem;
import io.github.rowsieve.sample.model.SalesMovement;
import jakarta.enterprise.context.Dependent;
import jakarta.persistence.EntityManager;

/** A report that reads a register's totals where the user's rules allow, and else its movements. */
@Dependent
public class SalesReport implements Practice {
  private static final String BY_PARTNER =
      "select allowed partner.name, amount from SalesByPartner order by 1";
  private static final String BY_ITEM =
      "select allowed item.name, amount from SalesByItem order by 1";
  private static final String BY_ITEM_FROM_MOVEMENTS =
      "select allowed item.name, sum(amount) from SalesMovement group by item.name order by 1";

  @Override
  public String title() {
    return "7. A sales report from totals";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("READ on SalesMovement", SalesMovement.OF_READABLE_PARTNERS);
    UserAccess manager = narrator.signIn(Office.MANAGER_A, Roles.SALES_REPORT);
    narrator.list("Manager A", manager, BY_PARTNER);
    narrator.list("Manager A", manager, BY_ITEM);
    narrator.list("Manager A, asking first", manager, SalesReport::byItem);
    narrator.list(
        "The administrator, asking first", UserAccess.of(Roles.ADMINISTRATOR), SalesReport::byItem);
  }

  private static String byItem(EntityManager session) {
    return RowSieve.can(session, Right.READ, SalesByItem.class) ? BY_ITEM : BY_ITEM_FROM_MOVEMENTS;
  }
}
