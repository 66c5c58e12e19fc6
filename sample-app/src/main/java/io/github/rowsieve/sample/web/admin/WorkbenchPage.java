package io.github.rowsieve.sample.web.admin;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.explain.RuleTrial;
import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.data.Invoice;
import io.github.rowsieve.sample.web.data.Item;
import io.github.rowsieve.sample.web.data.Organization;
import io.github.rowsieve.sample.web.data.Partner;
import io.github.rowsieve.sample.web.data.PartnerGroup;
import io.github.rowsieve.sample.web.data.Roles;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Stop;
import io.github.rowsieve.sample.web.ui.Visit;
import jakarta.persistence.EntityManager;
import jakarta.persistence.metamodel.Attribute;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Tries a rule out on an entity for a user, and changes nothing. */
public final class WorkbenchPage {
  private static final int MAX_ROWS = 50;

  /** Each entity with the attribute that names its rows. */
  private static final Map<Class<?>, String> ENTITIES =
      Map.of(
          Invoice.class,
          "number",
          Partner.class,
          "name",
          Item.class,
          "name",
          Organization.class,
          "name",
          PartnerGroup.class,
          "name");

  private WorkbenchPage() {}

  public static void show(Visit visit) {
    Map<String, Class<?>> entities = new TreeMap<>();
    ENTITIES.keySet().forEach(type -> entities.put(type.getSimpleName(), type));
    List<String> users =
        visit.company.groups().directory().users().stream()
            .filter(user -> !user.blocked())
            .map(Directory.User::name)
            .toList();
    Form form = visit.form("workbench", "Try the rule");
    Class<?> entity =
        requireNonNull(
            entities.get(
                form.choice(
                    "entity", "Entity", Form.options(entities.keySet().stream()), "Invoice")));
    String user =
        form.choice(
            "user",
            "User",
            Form.options(users.stream()),
            users.contains("sales") ? "sales" : visit.visitor().name());
    String role =
        form.choice(
            "role",
            "As a rule of the role",
            Form.options(RowSieve.roles(visit.company.factory()).stream().sorted()),
            Roles.READ_DOCUMENTS);
    String rule = form.area("rule", "Rule", "total > 2000 AND partner.city <> \"North Town\"");
    form.hint(
        "&AccessUser is the user's id. #ByValues(\"Partners\", \"partner.accessGroup\") asks their access groups.");
    List<Block> blocks = new ArrayList<>(List.of(form));
    if (form.isAccepted()) {
      UserAccess access = visit.company.groups().accessOf(user).orElseThrow(Stop::notFound);
      blocks.addAll(
          visit.company.privileged(
              session ->
                  results(
                      session,
                      form,
                      entity,
                      RowSieve.tryRule(session, entity, role, rule, access, MAX_ROWS))));
    }
    blocks.add(Block.heading("Fields"));
    blocks.add(
        Block.Table.of(
            List.of("Entity", "Fields"),
            entities.values().stream()
                .map(
                    type ->
                        List.of(Cell.of(type.getSimpleName()), Cell.of(fieldsOf(visit, type))))));
    visit.show("Rule workbench", blocks);
  }

  private static List<Block> results(
      EntityManager session, Form form, Class<?> entity, RuleTrial trial) {
    if (!form.check("rule", trial.rule().error().isEmpty(), trial.rule().error())) {
      return List.of();
    }
    List<Object[]> rows =
        session
            .createQuery(
                "select e.id, e."
                    + ENTITIES.get(entity)
                    + " from "
                    + entity.getSimpleName()
                    + " e where e.id in :ids order by e.id",
                Object[].class)
            .setParameter("ids", trial.ids())
            .getResultList();
    return List.of(
        new Block.Code(
            "SQL",
            trial.rule().sql().isEmpty() ? "No condition: every row matches." : trial.rule().sql(),
            true),
        Block.heading(
            rows.size() < MAX_ROWS
                ? "Matching rows: " + rows.size()
                : "The first " + MAX_ROWS + " matching rows"),
        Block.Table.of(
            List.of("Id", entity.getSimpleName()),
            rows.stream().map(row -> List.of(Cell.of(row[0]), Cell.of(row[1])))));
  }

  private static List<String> fieldsOf(Visit visit, Class<?> type) {
    return visit.company.factory().getMetamodel().entity(type).getAttributes().stream()
        .sorted(Comparator.comparing(Attribute::getName))
        .map(
            attribute -> attribute.getName() + " (" + attribute.getJavaType().getSimpleName() + ")")
        .toList();
  }
}
