package io.github.rowsieve.sample.practice;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.Narrator;
import io.github.rowsieve.sample.Office;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Payable;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.posting.Posting;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.util.function.Consumer;

/** A manager posts an invoice into a register that no role may write. */
@Dependent
public class PrivilegedPosting implements Practice {
  private static final String OWED =
      "select allowed count(*), coalesce(sum(amount), 0) from Payable";

  private final Posting posting;

  @Inject
  public PrivilegedPosting(Posting posting) {
    this.posting = posting;
  }

  @Override
  public String title() {
    return "8. Privileged posting";
  }

  @Override
  public void show(Narrator narrator) {
    narrator.rule("READ on Payable, which no role may write", Payable.OF_READABLE_PARTNERS);
    UserAccess manager = narrator.signIn(Office.MANAGER_A, Roles.POSTING);
    step(
        narrator,
        manager,
        "writes the register directly",
        session -> session.persist(new Payable(session.find(Invoice.class, 1L))));
    step(narrator, manager, "posts IN-1", session -> posting.post(session, 1));
    step(narrator, manager, "posts another manager's IN-2", session -> posting.post(session, 2));
    step(narrator, manager, "unposts IN-1", session -> posting.unpost(session, 1));
  }

  private static void step(
      Narrator narrator, UserAccess manager, String what, Consumer<EntityManager> action) {
    narrator.attempt(
        "Manager A " + what,
        manager,
        session -> {
          action.accept(session);
          return "saved";
        });
    narrator.list("Manager A", manager, OWED);
  }
}
