package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.sample.web.data.EditBan;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The dates up to which documents may not be changed. */
public final class EditBansPage {
  private static final String REMOVE = "Remove the date";

  private EditBansPage() {}

  public static void show(Visit visit) {
    Map<String, String> names =
        new LinkedHashMap<>(Map.of(String.valueOf(EditBan.EVERYBODY), "Everybody"));
    visit
        .company
        .groups()
        .directory()
        .users()
        .forEach(user -> names.put(String.valueOf(user.id()), user.name()));
    Form form = visit.form("ban", "Set the date", REMOVE);
    EditBan ban = new EditBan();
    ban.userId =
        Long.parseLong(form.choice("user", "For", names, String.valueOf(EditBan.EVERYBODY)));
    boolean removes = form.isAccepted() && form.isPressed(REMOVE);
    ban.bannedUntil = form.date("until", "No changes up to", visit.company.today());
    if (removes || form.isAccepted()) {
      visit.run(
          session -> {
            EditBan stored = session.merge(ban);
            if (removes) {
              session.remove(stored);
            }
          });
      visit.redirect("/admin/edit-bans", "Saved. It is in effect now.");
      return;
    }
    List<EditBan> bans =
        visit.call(
            session ->
                session.createQuery("from EditBan order by userId", EditBan.class).getResultList());
    visit.show(
        "Edit prohibition",
        Block.note(
            "Invoices up to and including the date cannot be added, changed or deleted. A user's own date replaces the one for everybody; full rights are exempt."),
        Block.Table.of(
            List.of("For", "No changes up to"),
            bans.stream()
                .map(
                    each ->
                        List.of(
                            Cell.of(names.get(String.valueOf(each.userId))),
                            Cell.of(each.bannedUntil)))),
        form);
  }
}
