package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.ManagerPartner;
import io.github.rowsieve.sample.model.Partner;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.model.User;
import jakarta.enterprise.context.Dependent;

/** A rule that joins a link table on a session parameter. */
@Dependent
public class OwnPartners implements Practice {
  private static final String INVOICES =
      "select allowed number, partner.name from Invoice order by id";
  private static final long WEST = 4;

  @Override
  public String title() {
    return "4. A manager's own partners";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("READ on Partner", Partner.OWN);
    narrator.rule("READ on Invoice", Invoice.OF_OWN_PARTNERS);
    UserAccess managerB = narrator.signIn(Office.MANAGER_B, Roles.OWN_PARTNERS);
    narrator.list("Manager A", narrator.signIn(Office.MANAGER_A, Roles.OWN_PARTNERS), INVOICES);
    narrator.list("Manager B", managerB, INVOICES);
    narrator.administer(
        "links Sample West to manager B",
        session ->
            session.persist(
                new ManagerPartner(
                    3,
                    session.getReference(User.class, Office.MANAGER_B),
                    session.getReference(Partner.class, WEST))));
    narrator.list("Manager B, with no new sign-in", managerB, INVOICES);
  }
}
