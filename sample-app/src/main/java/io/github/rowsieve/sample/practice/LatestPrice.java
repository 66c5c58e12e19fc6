package io.github.rowsieve.sample.practice;

import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Item;
import io.github.rowsieve.sample.model.Roles;
import jakarta.enterprise.context.Dependent;

/** A rule with nested subqueries on a register. */
@Dependent
public class LatestPrice implements Practice {
  @Override
  public String title() {
    return "2. Items whose latest price is over 100";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("READ on Item", Item.LATEST_PRICE_OVER_100);
    narrator.list(
        "The administrator",
        narrator.signIn(Office.MANAGER_B, Roles.ADMINISTRATOR),
        "select item.name, period, amount from Price order by id");
    narrator.list(
        "Manager A",
        narrator.signIn(Office.MANAGER_A, Roles.LATEST_PRICE),
        "select allowed name from Item order by id");
  }
}
