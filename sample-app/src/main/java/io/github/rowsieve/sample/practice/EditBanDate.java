package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Roles;
import jakarta.enterprise.context.Dependent;
import jakarta.persistence.EntityManager;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.function.Consumer;
import java.util.function.Function;

/** A rule on UPDATE, which holds before and after the change. */
@Dependent
public class EditBanDate implements Practice {
  private static final long FEBRUARY = 1;
  private static final long MAY = 2;
  private static final long AUGUST = 3;

  @Override
  public String title() {
    return "5. An edit-prohibition date: 30 June for everybody, 31 March for manager A";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("UPDATE on Invoice", Invoice.AFTER_EDIT_BAN);
    UserAccess managerA = narrator.signIn(Office.MANAGER_A, Roles.EDIT_BAN);
    UserAccess managerB = narrator.signIn(Office.MANAGER_B, Roles.EDIT_BAN);
    narrator.attempt(
        "Manager A edits the May invoice",
        managerA,
        edit(MAY, invoice -> invoice.setTotal(BigDecimal.ONE)));
    narrator.attempt(
        "Manager A edits the February invoice",
        managerA,
        edit(FEBRUARY, invoice -> invoice.setTotal(BigDecimal.ONE)));
    narrator.attempt(
        "Manager B edits the May invoice",
        managerB,
        edit(MAY, invoice -> invoice.setTotal(BigDecimal.TEN)));
    narrator.attempt(
        "Manager B edits the August invoice",
        managerB,
        edit(AUGUST, invoice -> invoice.setTotal(BigDecimal.TEN)));
    narrator.attempt(
        "Manager B dates it back to June",
        managerB,
        edit(AUGUST, invoice -> invoice.setDate(LocalDate.of(2026, 6, 1))));
  }

  private static Function<EntityManager, String> edit(long id, Consumer<Invoice> change) {
    return session -> {
      change.accept(session.find(Invoice.class, id));
      return "saved";
    };
  }
}
