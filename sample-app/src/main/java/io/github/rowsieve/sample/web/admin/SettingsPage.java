package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.sample.web.account.Accounts;
import io.github.rowsieve.sample.web.data.SignInRules;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.Map;
import java.util.Set;

/** The switches of the restrictions, and the sign-in rules. */
public final class SettingsPage {
  private static final int MAX_DAYS = 3650;

  private SettingsPage() {}

  public static void show(Visit visit) {
    Directory directory = visit.company.groups().directory();
    Form switches = visit.form("switches", "Save the switches");
    boolean on = switches.flag("on", "Restrict access by values", directory.restrictionsOn());
    switches.hint("While this is off, roles still count, and all values are allowed.");
    Set<String> kinds =
        switches.choices(
            "kinds",
            "Access kinds",
            Form.options(directory.kinds().keySet().stream()),
            directory.kinds().entrySet().stream()
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .toList());

    SignInRules rules = visit.call(Accounts::rules);
    Form signIn = visit.form("sign-in", "Save the sign-in rules");
    rules.minimumLength = signIn.whole("length", "Shortest password", rules.minimumLength, 1, 64);
    rules.complex = signIn.flag("complex", "Passwords must be complex", rules.complex);
    signIn.hint("At least 7 characters, of three kinds, and not the user's name.");
    rules.expiryDays =
        signIn.whole("expiry", "Days until a password expires", rules.expiryDays, 0, MAX_DAYS);
    signIn.hint("0 is never. It holds for those who may change their own.");
    rules.inactivityDays =
        signIn.whole(
            "inactivity", "Days of inactivity that bar a user", rules.inactivityDays, 0, MAX_DAYS);
    signIn.hint("0 is no limit. Administrators are exempt.");

    if (signIn.isAccepted()) {
      visit.run(session -> session.merge(rules));
    } else if (!switches.isAccepted()
        || !Edits.attempt(
            visit,
            switches,
            editor -> {
              editor.switchRestrictions(on);
              directory
                  .kinds()
                  .keySet()
                  .forEach(kind -> editor.switchKind(kind, kinds.contains(kind)));
            })) {
      visit.show(
          "Settings",
          Block.heading("Record-level restrictions"),
          switches,
          Block.heading("Sign-in"),
          signIn);
      return;
    }
    visit.redirect("/admin/settings", "Saved. It is in effect now.");
  }
}
