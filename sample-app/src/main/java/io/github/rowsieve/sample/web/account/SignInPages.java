package io.github.rowsieve.sample.web.account;

import io.github.rowsieve.sample.web.data.Account;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Stop;
import io.github.rowsieve.sample.web.ui.Visit;
import io.github.rowsieve.sample.web.ui.Visitor;
import io.javalin.http.HttpStatus;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/** Signing in and out, and changing one's own password. */
public final class SignInPages {
  public static final String SAMPLE_PASSWORD = "Sample-2026";

  /** What each sees at first, by name. */
  public static final SortedMap<String, String> SAMPLE_ACCOUNTS =
      Collections.unmodifiableSortedMap(
          new TreeMap<>(
              Map.of(
                  "admin", "Everything, and the administration",
                  "sales", "Buyers and their invoices",
                  "purchasing", "Suppliers and their invoices",
                  "accountant", "Every organization but one, read-only")));

  private SignInPages() {}

  public static void signIn(Visit visit) {
    Accounts accounts = new Accounts(visit.company);
    Form form = visit.form("sign-in", "Sign in");
    String name =
        form.required(
            "name", "Name", Objects.requireNonNullElse(visit.context.queryParam("of"), ""));
    String password = form.password("password", "Password");
    if (form.isAccepted()) {
      String refusal = accounts.signIn(visit.context, name, password);
      if (form.check("password", refusal.isEmpty(), refusal)) {
        visit.redirect("/", "");
        return;
      }
    }
    visit.show(
        "Sign in",
        form,
        Block.heading("Choose a user"),
        Block.Table.of(
            List.of("Name", "Sample account"),
            accounts.chooser().stream()
                .map(
                    user ->
                        List.of(Cell.named(user, "/sign-in"), Cell.of(SAMPLE_ACCOUNTS.get(user))))),
        Block.note(
            "The sample accounts start with the password "
                + SAMPLE_PASSWORD
                + ". All data here is made up."));
  }

  public static void signOut(Visit visit) {
    visit.context.req().getSession().invalidate();
    visit.redirect("/sign-in", "");
  }

  public static void changePassword(Visit visit) {
    Visitor visitor = visit.visitor();
    if (!visitor.mayChangePassword()) {
      throw new Stop(
          HttpStatus.FORBIDDEN,
          "Access denied",
          Block.problem("Only an administrator can change this user's password."));
    }
    Form form = visit.form("password", "Change password");
    String current = form.password("current", "Current password");
    String wanted = form.password("password", "New password");
    form.check(
        "again", form.password("again", "New password again").equals(wanted), "The two differ.");
    form.check("password", !wanted.equals(current), "Choose another than the current one.");
    Account account =
        visit.company.privileged(
            session -> {
              Account own = session.find(Account.class, visitor.id());
              Passwords.check(form, "password", wanted, visitor.name(), Accounts.rules(session));
              if (form.isAccepted()
                  && form.check(
                      "current",
                      Passwords.matches(own, current),
                      "This is not the current password.")) {
                Passwords.set(own, wanted, visit.company.today());
              }
              return own;
            });
    if (form.isAccepted()) {
      Accounts.remember(visit.context, account);
      visit.redirect("/invoices", "Your password is changed.");
    } else {
      visit.show("Change password", form);
    }
  }
}
