package io.github.rowsieve.sample.web.account;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.data.Account;
import io.github.rowsieve.sample.web.data.Company;
import io.github.rowsieve.sample.web.data.SignInRules;
import io.github.rowsieve.sample.web.ui.Visitor;
import io.javalin.http.Context;
import jakarta.persistence.EntityManager;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides who may sign in, and who has. */
public final class Accounts {
  private static final String SIGNED_IN = "signedIn";

  private final Company company;

  /** A new password ends the sessions that began with the old one. */
  private record SignedIn(long userId, String passwordHash) {}

  public Accounts(Company company) {
    this.company = company;
  }

  public static SignInRules rules(EntityManager session) {
    return session.find(SignInRules.class, SignInRules.ID);
  }

  /** The names of those who may sign in and are shown in the chooser. */
  List<String> chooser() {
    return company.privileged(
        session ->
            session
                .createQuery(
                    "select u.name from RsUser u join Account a on a.userId = u.id where a.shownInChooser and not u.blocked order by u.name",
                    String.class)
                .getResultList());
  }

  /** Returns why the user may not sign in, or an empty text once they have. */
  String signIn(Context context, String name, String password) {
    Account account =
        company
            .privileged(
                session ->
                    session
                        .createQuery(
                            "select a from RsUser u join Account a on a.userId = u.id where lower(u.name) = lower(:name)",
                            Account.class)
                        .setParameter("name", name)
                        .getResultStream()
                        .findFirst())
            .orElse(null);
    if (!Passwords.matches(account, password) || account == null) {
      return "The name or the password is wrong.";
    }
    UserAccess access = company.groups().accessOf(account.userId).orElse(null);
    int idleDays = company.privileged(Accounts::rules).inactivityDays;
    if (access == null) {
      return "This user may not sign in.";
    } else if (isOlder(account.lastActiveOn, idleDays) && !isAdministrator(access)) {
      return "This user has not been active for "
          + idleDays
          + " days. An administrator can let them in again.";
    }
    remember(context, account);
    return "";
  }

  /** Starts a new session, so that one that was planted beforehand is worth nothing. */
  static void remember(Context context, Account account) {
    context.req().getSession().invalidate();
    context.sessionAttribute(SIGNED_IN, new SignedIn(account.userId, account.passwordHash));
  }

  public @Nullable Visitor visitor(Context context) {
    SignedIn signedIn = context.sessionAttribute(SIGNED_IN);
    UserAccess access =
        signedIn == null ? null : company.groups().accessOf(signedIn.userId()).orElse(null);
    if (signedIn == null || access == null) {
      return null;
    }
    boolean administrator = isAdministrator(access);
    return company
        .privileged(
            session -> {
              Account account = session.find(Account.class, signedIn.userId());
              if (account == null || !account.passwordHash.equals(signedIn.passwordHash())) {
                return Optional.<Visitor>empty();
              }
              account.lastActiveOn = company.today();
              String name =
                  session
                      .createQuery("select name from RsUser where id = :id", String.class)
                      .setParameter("id", account.userId)
                      .getSingleResult();
              boolean expired =
                  account.mayChangePassword
                      && isOlder(account.passwordSetOn, rules(session).expiryDays);
              return Optional.of(
                  new Visitor(
                      account.userId,
                      name,
                      access,
                      administrator,
                      account.mayChangePassword,
                      expired));
            })
        .orElse(null);
  }

  private boolean isAdministrator(UserAccess access) {
    return RowSieve.callAs(
        access, () -> company.factory().callInTransaction(RowSieve::hasAdministration));
  }

  private boolean isOlder(LocalDate date, int days) {
    return days > 0 && date.plusDays(days).isBefore(company.today());
  }
}
