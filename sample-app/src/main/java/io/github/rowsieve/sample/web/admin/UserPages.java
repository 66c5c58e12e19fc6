package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.sample.web.account.Accounts;
import io.github.rowsieve.sample.web.account.Passwords;
import io.github.rowsieve.sample.web.data.Account;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Users, with their accounts. */
public final class UserPages {
  private static final String LIST = "/admin/users";

  private UserPages() {}

  public static void list(Visit visit) {
    List<Directory.User> users = visit.company.groups().directory().users();
    visit.show(
        "Users",
        Block.button("New user", "/admin/user"),
        Block.note("A user gets roles through access groups."),
        Block.Table.of(
            List.of("Name", "May sign in", "Last active", "Roles"),
            users.stream()
                .map(
                    user ->
                        List.of(
                            Cell.named(user.name(), "/admin/user"),
                            Cell.of(!user.blocked()),
                            Cell.of(
                                accountOf(visit, user)
                                    .map(account -> account.lastActiveOn)
                                    .orElse(null)),
                            Cell.of(
                                visit
                                    .company
                                    .groups()
                                    .accessOf(user.id())
                                    .map(access -> new TreeSet<>(access.roles()))
                                    .orElse(null))))));
  }

  private static Optional<Account> accountOf(Visit visit, Directory.@Nullable User user) {
    return user == null
        ? Optional.empty()
        : visit.call(session -> Optional.ofNullable(session.find(Account.class, user.id())));
  }

  public static void edit(Visit visit) {
    List<Directory.User> users = visit.company.groups().directory().users();
    Directory.User user = Edits.chosen(visit, users, Directory.User::name);
    Account account = accountOf(visit, user).orElseGet(Account::new);
    Form form = Edits.form(visit, user == null);
    String name =
        Edits.name(form, user == null ? "" : user.name(), users.stream().map(Directory.User::name));
    String password = form.password("password", "New password");
    if (account.passwordHash.isEmpty() || !password.isEmpty()) {
      Passwords.check(form, "password", password, name, visit.call(Accounts::rules));
    }
    form.hint(account.passwordHash.isEmpty() ? "" : "Leave it empty to keep the current one.");
    boolean allowed = form.flag("allowed", "Sign-in allowed", user == null || !user.blocked());
    form.hint("Saving also lets in a user who has been inactive for too long.");
    account.shownInChooser = form.flag("shown", "Shown in the chooser", account.shownInChooser);
    account.mayChangePassword =
        form.flag("mayChange", "May change their own password", account.mayChangePassword);
    if (user != null && form.isPressed(Edits.DELETE)) {
      if (Edits.attempt(visit, form, editor -> editor.removeUser(user.name()))) {
        visit.run(
            session ->
                Stream.of("Account", "EditBan")
                    .forEach(
                        entity ->
                            session
                                .createQuery("delete from " + entity + " where userId = :id")
                                .setParameter("id", user.id())
                                .executeUpdate()));
        visit.redirect(LIST, "Deleted.");
        return;
      }
    } else if (form.isAccepted()
        && Edits.attempt(
            visit, form, editor -> account.userId = save(editor, user, name, allowed))) {
      store(visit, account, password);
      visit.redirect(LIST, "Saved. It is in effect now.");
      return;
    }
    visit.show(user == null ? "New user" : "User " + user.name(), form);
  }

  private static long save(
      io.github.rowsieve.groups.Editor editor,
      Directory.@Nullable User user,
      String name,
      boolean allowed) {
    long id = user == null ? editor.addUser(name) : user.id();
    editor.renameUser(user == null ? name : user.name(), name);
    editor.setBlocked(name, !allowed);
    return id;
  }

  private static void store(Visit visit, Account account, String password) {
    account.lastActiveOn = visit.company.today();
    if (!password.isEmpty()) {
      Passwords.set(account, password, visit.company.today());
    }
    visit.run(session -> session.merge(account));
  }
}
