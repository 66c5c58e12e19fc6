package io.github.rowsieve.sample.web.trade;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.explain.Truth;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.data.Invoice;
import io.github.rowsieve.sample.web.data.Item;
import io.github.rowsieve.sample.web.data.Organization;
import io.github.rowsieve.sample.web.data.Partner;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Stop;
import io.github.rowsieve.sample.web.ui.Visit;
import io.javalin.http.HttpStatus;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;

/** One invoice, new or stored. */
public final class InvoicePage {
  private InvoicePage() {}

  public static void show(Visit visit) {
    boolean isNew = visit.context.pathParam("id").equals("new");
    List<Block> blocks = new ArrayList<>();
    Form form = visit.form("invoice", "Save");
    String title =
        visit.call(
            session -> {
              Invoice invoice =
                  isNew ? fresh(visit, session) : stored(visit, session, form, blocks);
              String heading = isNew ? "New invoice" : "Invoice " + invoice.number;
              boolean wasPaid = invoice.paid;
              fill(form, session, invoice);
              if (form.isAccepted()
                  && RowSieve.can(
                      session, isNew ? Right.INTERACTIVE_INSERT : Right.EDIT, invoice)) {
                session.merge(invoice);
              } else if (form.isAccepted()) {
                form.problem =
                    "You may not save this invoice. Your access groups must let you write for its organization and its partner, and its date must be after the edit-prohibition date."
                        + (wasPaid ? " A paid invoice must stay paid, and keep its total." : "");
              }
              return heading;
            });
    if (form.isAccepted()) {
      visit.redirect("/invoices", "The invoice is saved.");
    } else {
      blocks.add(0, form);
      visit.show(title, blocks);
    }
  }

  private static Invoice fresh(Visit visit, EntityManager session) {
    if (!RowSieve.can(session, Right.INTERACTIVE_INSERT, Invoice.class)) {
      throw new Stop(
          HttpStatus.FORBIDDEN,
          "Access denied",
          Block.problem("None of your roles lets you add invoices."));
    }
    Invoice invoice = new Invoice();
    invoice.issued = visit.company.today();
    return invoice;
  }

  /** It is detached, so that nothing is written before the form has passed. */
  private static Invoice stored(Visit visit, EntityManager session, Form form, List<Block> below) {
    Stop.unless(RowSieve.explain(session, Right.VIEW, Invoice.class, visit.id()));
    if (!RowSieve.can(session, Right.EDIT, Invoice.class, visit.id())) {
      form.buttons.clear();
      below.add(Block.note(whyReadOnly(session, visit.id())));
      below.add(
          new Block.Code(
              "Why can't I change this invoice?",
              RowSieve.explain(session, Right.EDIT, Invoice.class, visit.id()).toString(),
              false));
    }
    if (RowSieve.can(session, Right.INTERACTIVE_DELETE, Invoice.class, visit.id())) {
      Form delete = visit.form("delete", "Delete");
      delete.action = "/invoices/" + visit.id() + "/delete";
      below.add(delete);
    }
    Invoice invoice = session.find(Invoice.class, visit.id());
    session.detach(invoice);
    return invoice;
  }

  /** Only a privileged explanation tells which rule failed. The user learns that and no more. */
  private static String whyReadOnly(EntityManager session, long id) {
    if (!RowSieve.can(session, Right.EDIT, Invoice.class)) {
      return "None of your roles lets you change invoices.";
    }
    RowExplanation why =
        RowSieve.callPrivileged(() -> RowSieve.explain(session, Right.EDIT, Invoice.class, id));
    boolean tooOld =
        why.requirements().stream()
            .flatMap(requirement -> requirement.roles().stream())
            .flatMap(role -> role.rules().stream())
            .anyMatch(
                rule ->
                    rule.written().equals(Invoice.AFTER_EDIT_BAN) && rule.result() != Truth.TRUE);
    return tooOld
        ? "This invoice is dated on or before your edit-prohibition date."
        : "Your access groups do not let you write for this invoice's organization or partner.";
  }

  private static void fill(Form form, EntityManager session, Invoice invoice) {
    invoice.number = form.required("number", "Number", invoice.number);
    invoice.issued = form.date("issued", "Date", invoice.issued);
    invoice.organization =
        Choices.reference(
            form,
            session,
            "organization",
            "Organization",
            Organization.class,
            invoice.organization);
    invoice.partner =
        Choices.reference(form, session, "partner", "Partner", Partner.class, invoice.partner);
    invoice.carrier =
        Choices.reference(form, session, "carrier", "Carrier", Partner.class, invoice.carrier);
    invoice.item = Choices.reference(form, session, "item", "Item", Item.class, invoice.item);
    invoice.total = form.amount("total", "Total", invoice.total);
    invoice.sale = form.flag("sale", "A sale, which counts in the sales report", invoice.sale);
    invoice.paid = form.flag("paid", "Paid", invoice.paid);
    form.check("organization", invoice.organization != null, "Choose an organization.");
    form.check("partner", invoice.partner != null, "Choose a partner.");
    form.check("item", invoice.item != null, "Choose an item.");
  }

  public static void delete(Visit visit) {
    visit.run(
        session -> {
          Stop.unless(
              RowSieve.explain(session, Right.INTERACTIVE_DELETE, Invoice.class, visit.id()));
          session.remove(session.find(Invoice.class, visit.id()));
        });
    visit.redirect("/invoices", "The invoice is deleted.");
  }
}
