package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.groups.AccessGroups;
import io.github.rowsieve.sample.web.data.Organization;
import io.github.rowsieve.sample.web.data.Partner;
import io.github.rowsieve.sample.web.data.PartnerGroup;
import io.github.rowsieve.sample.web.data.Roles;
import io.github.rowsieve.sample.web.trade.Choices;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The values that restrictions are made of, and sorting many partners into one of them. */
public final class ValuesPage {
  private ValuesPage() {}

  public static void show(Visit visit) {
    Map<String, String> groups = visit.call(session -> Choices.of(session, PartnerGroup.class));
    Map<String, String> organizations =
        visit.call(session -> Choices.of(session, Organization.class));
    Form assign = visit.form("assign", "Assign");
    Set<String> partners =
        assign.choices(
            "partners",
            "Partners",
            visit.call(session -> Choices.of(session, Partner.class)),
            List.of());
    assign.check("partners", !partners.isEmpty(), "Tick at least one.");
    String group = assign.choice("group", "Partner access group", groups, "");
    Form add = visit.form("add", "Add");
    boolean isGroup =
        add.choice(
                "kind",
                "Access kind",
                Form.options(Stream.of(Roles.PARTNERS_KIND, Roles.ORGANIZATION_KIND)),
                Roles.PARTNERS_KIND)
            .equals(Roles.PARTNERS_KIND);
    String name = Edits.name(add, "", (isGroup ? groups : organizations).values().stream());
    if (assign.isAccepted()) {
      int changed =
          visit.call(
              session ->
                  AccessGroups.assign(
                      session,
                      Partner.class,
                      "accessGroup",
                      session.getReference(PartnerGroup.class, Long.valueOf(group)),
                      partners.stream().map(Long::valueOf).toList()));
      visit.redirect(
          "/admin/values",
          changed
              + (changed == 1 ? " partner is" : " partners are")
              + " now in "
              + groups.get(group)
              + ".");
    } else if (add.isAccepted()) {
      visit.run(session -> session.persist(isGroup ? partnerGroup(name) : organization(name)));
      visit.redirect("/admin/values", "Added.");
    } else {
      visit.show(
          "Access values",
          Block.note("Profiles and access groups allow or deny these values."),
          Block.Table.of(
              List.of("Access kind", "Values"),
              Stream.of(
                  List.of(Cell.of(Roles.ORGANIZATION_KIND), Cell.of(organizations.values())),
                  List.of(Cell.of(Roles.PARTNERS_KIND), Cell.of(groups.values())))),
          Block.heading("Assign an access group to partners"),
          assign,
          Block.heading("Add a value"),
          add);
    }
  }

  private static PartnerGroup partnerGroup(String name) {
    PartnerGroup group = new PartnerGroup();
    group.name = name;
    return group;
  }

  private static Organization organization(String name) {
    Organization organization = new Organization();
    organization.name = name;
    return organization;
  }
}
