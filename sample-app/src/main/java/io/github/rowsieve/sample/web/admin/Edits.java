package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.ChangeRefusedException;
import io.github.rowsieve.groups.Editor;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Stop;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the pages that edit the directory share. */
final class Edits {
  static final String SAVE = "Save";
  static final String DELETE = "Delete";

  private Edits() {}

  /** The item that the address names; null for a new one. */
  static <T> @Nullable T chosen(Visit visit, List<T> items, Function<T, String> name) {
    String wanted = visit.context.queryParam("of");
    return wanted == null
        ? null
        : items.stream()
            .filter(item -> name.apply(item).equals(wanted))
            .findFirst()
            .orElseThrow(Stop::notFound);
  }

  static Form form(Visit visit, boolean isNew) {
    return isNew ? visit.form("edit", SAVE) : visit.form("edit", SAVE, DELETE);
  }

  /** Adds the field for a name that no other item may have. */
  static String name(Form form, String current, Stream<String> all) {
    String name = form.required("name", "Name", current);
    form.check(
        "name",
        name.equalsIgnoreCase(current) || all.noneMatch(name::equalsIgnoreCase),
        "This name is taken.");
    return name;
  }

  /** Tells whether the change was made. A refusal stands above the form. */
  static boolean attempt(Visit visit, Form form, Consumer<Editor> change) {
    try {
      visit.company.groups().change(change);
      return true;
    } catch (ChangeRefusedException refusal) {
      form.problem = String.valueOf(refusal.getMessage());
      return false;
    }
  }

  /** Does what the pressed button asks and goes back to the list, or else shows the form. */
  static void finish(
      Visit visit,
      Form form,
      String title,
      String list,
      Consumer<Editor> save,
      Consumer<Editor> delete) {
    boolean deletes = form.isPressed(DELETE);
    if ((deletes || form.isAccepted()) && attempt(visit, form, deletes ? delete : save)) {
      visit.redirect(list, deletes ? "Deleted." : "Saved. It is in effect now.");
    } else {
      visit.show(title, form);
    }
  }
}
