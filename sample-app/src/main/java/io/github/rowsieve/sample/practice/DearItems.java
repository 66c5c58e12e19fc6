package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Item;
import io.github.rowsieve.sample.model.Roles;
import jakarta.enterprise.context.Dependent;

/** A rule on a whole row, and the same rule on one field. */
@Dependent
public class DearItems implements Practice {
  private static final long CHAIR = 4;

  @Override
  public String title() {
    return "1. Items priced over 500, or folders";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("READ on Item", Item.DEAR_OR_FOLDER);
    UserAccess buyer = narrator.signIn(Office.MANAGER_A, Roles.DEAR_ITEMS);
    narrator.list("Manager A", buyer, "select allowed name from Item order by id");
    narrator.list("Manager A", buyer, "select name from Item order by id");

    narrator.rule("READ on Item.code alone", Item.DEAR_OR_FOLDER);
    UserAccess clerk = narrator.signIn(Office.MANAGER_B, Roles.HIDDEN_CODES);
    narrator.list("Manager B", clerk, "select allowed name from Item order by id");
    narrator.list("Manager B", clerk, "select allowed code, name from Item order by id");
    narrator.attempt(
        "Manager B opens the chair", clerk, session -> session.find(Item.class, CHAIR).getName());
  }
}
