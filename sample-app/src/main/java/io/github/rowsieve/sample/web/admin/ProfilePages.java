package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.Directory.Profile;
import io.github.rowsieve.groups.Restriction;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Profiles. */
public final class ProfilePages {
  private static final String LIST = "/admin/profiles";

  private ProfilePages() {}

  public static void list(Visit visit) {
    RestrictionFields restrictions = new RestrictionFields(visit);
    visit.show(
        "Profiles",
        new Block.Links(
            List.of(
                new Cell("Restrict several", "/admin/restrict-profiles", "button plain"),
                new Cell("New profile", "/admin/profile", "button"))),
        Block.note(
            "A profile is a set of roles. Its restrictions hold in every access group that has it."),
        Block.Table.of(
            List.of("Name", "Roles", "Restrictions"),
            visit.company.groups().directory().profiles().stream()
                .map(
                    profile ->
                        List.of(
                            Cell.named(profile.name(), "/admin/profile"),
                            Cell.of(profile.roles()),
                            Cell.of(restrictions.describe(profile.restrictions()))))));
  }

  public static void edit(Visit visit) {
    List<Profile> profiles = visit.company.groups().directory().profiles();
    Profile stored = Edits.chosen(visit, profiles, Profile::name);
    Profile now = stored != null ? stored : new Profile("", Set.of(), Map.of());
    Form form = Edits.form(visit, stored == null);
    String name = Edits.name(form, now.name(), profiles.stream().map(Profile::name));
    Set<String> roles =
        form.choices(
            "roles",
            "Roles",
            Form.options(RowSieve.roles(visit.company.factory()).stream().sorted()),
            now.roles());
    Map<String, Restriction> restrictions =
        new RestrictionFields(visit).addTo(form, now.restrictions());
    Edits.finish(
        visit,
        form,
        stored == null ? "New profile" : "Profile " + now.name(),
        LIST,
        editor ->
            editor.save(stored == null ? name : now.name(), new Profile(name, roles, restrictions)),
        editor -> editor.removeProfile(now.name()));
  }

  public static void restrictMany(Visit visit) {
    Form form = Edits.form(visit, true);
    Set<String> profiles =
        form.choices(
            "profiles",
            "Profiles",
            Form.options(visit.company.groups().directory().profiles().stream().map(Profile::name)),
            List.of());
    form.check("profiles", !profiles.isEmpty(), "Tick at least one.");
    Map<String, Restriction> restrictions =
        new RestrictionFields(visit).addTo(form, Map.of(), "Leave as it is");
    Edits.finish(
        visit,
        form,
        "Restrict several profiles",
        LIST,
        editor ->
            restrictions.forEach(
                (kind, restriction) -> editor.restrictProfiles(profiles, kind, restriction)),
        editor -> {});
  }
}
