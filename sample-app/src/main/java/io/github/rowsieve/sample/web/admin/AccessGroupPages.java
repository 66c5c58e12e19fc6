package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.groups.Directory.AccessGroup;
import io.github.rowsieve.groups.Restriction;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Access groups. */
public final class AccessGroupPages {
  private AccessGroupPages() {}

  public static void list(Visit visit) {
    RestrictionFields restrictions = new RestrictionFields(visit);
    visit.show(
        "Access groups",
        Block.button("New access group", "/admin/access-group"),
        Block.note(
            "Within one access group, all kinds must allow a row. For a user in several, one is enough."),
        Block.Table.of(
            List.of("Name", "Profile", "Users", "User groups", "Restrictions"),
            visit.company.groups().directory().accessGroups().stream()
                .map(
                    group ->
                        List.of(
                            Cell.named(group.name(), "/admin/access-group"),
                            Cell.named(group.profile(), "/admin/profile"),
                            Cell.of(group.users()),
                            Cell.of(group.userGroups()),
                            Cell.of(restrictions.describe(group.restrictions()))))));
  }

  public static void edit(Visit visit) {
    Directory directory = visit.company.groups().directory();
    AccessGroup stored = Edits.chosen(visit, directory.accessGroups(), AccessGroup::name);
    AccessGroup now =
        stored != null ? stored : new AccessGroup("", "", Set.of(), Set.of(), Map.of());
    Form form = Edits.form(visit, stored == null);
    String name =
        Edits.name(form, now.name(), directory.accessGroups().stream().map(AccessGroup::name));
    String profile =
        form.choice(
            "profile",
            "Profile",
            Form.options(
                Stream.concat(
                    Stream.of(""), directory.profiles().stream().map(Directory.Profile::name))),
            now.profile());
    form.check("profile", !profile.isEmpty(), "Choose a profile.");
    Set<String> users =
        form.choices(
            "users",
            "Users",
            Form.options(directory.users().stream().map(Directory.User::name)),
            now.users());
    Set<String> userGroups =
        form.choices(
            "userGroups",
            "User groups",
            Form.options(directory.userGroups().stream().map(Directory.UserGroup::name)),
            now.userGroups());
    Map<String, Restriction> restrictions =
        new RestrictionFields(visit).addTo(form, now.restrictions());
    Edits.finish(
        visit,
        form,
        stored == null ? "New access group" : "Access group " + now.name(),
        "/admin/access-groups",
        editor ->
            editor.save(
                stored == null ? name : now.name(),
                new AccessGroup(name, profile, users, userGroups, restrictions)),
        editor -> editor.removeAccessGroup(now.name()));
  }
}
