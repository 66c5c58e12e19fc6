package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.groups.Directory.UserGroup;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** User groups. */
public final class UserGroupPages {
  private UserGroupPages() {}

  public static void list(Visit visit) {
    visit.show(
        "User groups",
        Block.button("New user group", "/admin/user-group"),
        Block.note("The users of a group count as members of the group that it stands in."),
        Block.Table.of(
            List.of("Name", "Stands in", "Users"),
            visit.company.groups().directory().userGroups().stream()
                .map(
                    group ->
                        List.of(
                            Cell.named(group.name(), "/admin/user-group"),
                            Cell.of(group.parent()),
                            Cell.of(group.users())))));
  }

  public static void edit(Visit visit) {
    Directory directory = visit.company.groups().directory();
    UserGroup stored = Edits.chosen(visit, directory.userGroups(), UserGroup::name);
    UserGroup now = stored != null ? stored : new UserGroup("", null, Set.of());
    Form form = Edits.form(visit, stored == null);
    String name =
        Edits.name(form, now.name(), directory.userGroups().stream().map(UserGroup::name));
    Stream<String> others =
        directory.userGroups().stream()
            .map(UserGroup::name)
            .filter(other -> !other.equals(now.name()));
    String parent =
        form.choice(
            "parent",
            "Stands in",
            Form.options(Stream.concat(Stream.of(""), others)),
            Objects.requireNonNullElse(now.parent(), ""));
    Set<String> users =
        form.choices(
            "users",
            "Users",
            Form.options(directory.users().stream().map(Directory.User::name)),
            now.users());
    Edits.finish(
        visit,
        form,
        stored == null ? "New user group" : "User group " + now.name(),
        "/admin/user-groups",
        editor ->
            editor.save(
                stored == null ? name : now.name(),
                new UserGroup(name, parent.isEmpty() ? null : parent, users)),
        editor -> editor.removeUserGroup(now.name()));
  }
}
