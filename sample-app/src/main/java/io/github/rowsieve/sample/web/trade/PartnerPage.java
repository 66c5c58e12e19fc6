package io.github.rowsieve.sample.web.trade;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.data.Partner;
import io.github.rowsieve.sample.web.data.PartnerGroup;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Stop;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** One partner. */
public final class PartnerPage {
  private PartnerPage() {}

  public static void show(Visit visit) {
    Form form = visit.form("partner", "Save");
    List<Block> blocks = new ArrayList<>(List.of(form));
    String title =
        visit.call(
            session -> {
              Stop.unless(RowSieve.explain(session, Right.VIEW, Partner.class, visit.id()));
              if (!RowSieve.can(session, Right.EDIT, Partner.class, visit.id())) {
                form.buttons.clear();
                blocks.add(
                    new Block.Code(
                        "Why can't I change this partner?",
                        RowSieve.explain(session, Right.EDIT, Partner.class, visit.id()).toString(),
                        false));
              }
              Partner partner = session.find(Partner.class, visit.id());
              boolean hidesAccount = RowSieve.isMasked(session, partner, "bankAccount");
              session.detach(partner);
              String heading = partner.name;
              partner.name = form.required("name", "Name", partner.name);
              partner.city = form.text("city", "City", partner.city);
              if (hidesAccount) {
                blocks.add(
                    Block.note("The bank account is hidden from you. Saving leaves it as it is."));
              } else {
                partner.bankAccount =
                    form.text(
                        "bankAccount",
                        "Bank account",
                        Objects.requireNonNullElse(partner.bankAccount, ""));
              }
              partner.accessGroup =
                  Choices.reference(
                      form,
                      session,
                      "accessGroup",
                      "Access group",
                      PartnerGroup.class,
                      partner.accessGroup);
              if (form.isAccepted()
                  && form.check(
                      "accessGroup",
                      RowSieve.can(session, Right.EDIT, partner),
                      "You may not write partners of this access group.")) {
                session.merge(partner);
              }
              return heading;
            });
    if (form.isAccepted()) {
      visit.redirect("/partners", "The partner is saved.");
    } else {
      visit.show(title, blocks);
    }
  }
}
