package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.MainPartner;
import io.github.rowsieve.sample.model.Partner;
import io.github.rowsieve.sample.model.Roles;
import jakarta.enterprise.context.Dependent;

/** One template that serves a catalog and every document that refers to it. */
@Dependent
public class PartnerByConstant implements Practice {
  private static final long SOUTH = 3;

  @Override
  public String title() {
    return "3. Partners chosen by a constant";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("The template MainPartner", Partner.MAIN_PARTNER_TEMPLATE);
    narrator.rule("READ on Partner", Partner.MAIN_OR_FOLDER);
    narrator.rule("READ on Invoice and on Sale", Partner.OF_MAIN_PARTNER);
    UserAccess manager = narrator.signIn(Office.MANAGER_A, Roles.MAIN_PARTNER);
    listAll(narrator, manager);
    narrator.administer(
        "sets the constant to Sample South",
        session ->
            session.find(MainPartner.class, 1L).choose(session.getReference(Partner.class, SOUTH)));
    listAll(narrator, manager);
  }

  private static void listAll(Narrator narrator, UserAccess manager) {
    narrator.list("Manager A", manager, "select allowed name from Partner order by id");
    narrator.list("Manager A", manager, "select allowed number from Invoice order by id");
    narrator.list("Manager A", manager, "select allowed number from Sale order by id");
  }
}
