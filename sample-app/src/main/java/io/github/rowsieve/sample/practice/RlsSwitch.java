package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.model.UseRls;
import jakarta.enterprise.context.Dependent;

/** A rule that the preprocessor leaves out of the SQL when a parameter says so. */
@Dependent
public class RlsSwitch implements Practice {
  private static final String INVOICES = "select allowed number from Invoice order by id";

  @Override
  public String title() {
    return "6. A UseRLS switch";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("READ on Invoice", Invoice.OF_OWN_PARTNERS_IF_SWITCHED_ON);
    UserAccess earlier = narrator.signIn(Office.MANAGER_A, Roles.SWITCHED);
    narrator.list("Manager A", earlier, INVOICES);
    narrator.administer(
        "switches UseRLS off", session -> session.find(UseRls.class, 1L).turn(false));
    narrator.list("Manager A, whose parameter was set at sign-in", earlier, INVOICES);
    narrator.list(
        "Manager A, signed in again", narrator.signIn(Office.MANAGER_A, Roles.SWITCHED), INVOICES);
  }
}
