package io.github.rowsieve.sample.web.trade;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.data.Invoice;
import io.github.rowsieve.sample.web.data.Item;
import io.github.rowsieve.sample.web.data.Organization;
import io.github.rowsieve.sample.web.data.Partner;
import io.github.rowsieve.sample.web.data.PartnerGroup;
import io.github.rowsieve.sample.web.trade.Listing.Shown;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.stream.Stream;

/** The lists of items, partners and invoices. */
public final class TradeLists {
  private static final Listing ITEMS =
      new Listing(
          Item.class,
          "e.name, e.id",
          "",
          Shown.text("Name", "name"),
          Shown.value("Confidential", "confidential"),
          Shown.value("Price", "price"),
          Shown.value("Cost", "cost"));
  private static final Listing PARTNERS =
      new Listing(
          Partner.class,
          "e.name, e.id",
          "/partners/",
          Shown.text("Name", "name"),
          Shown.text("City", "city"),
          Shown.reference("Access group", "accessGroup", PartnerGroup.class));
  private static final Listing INVOICES =
      new Listing(
          Invoice.class,
          "e.issued desc, e.id",
          "/invoices/",
          Shown.text("Number", "number"),
          Shown.value("Date", "issued"),
          Shown.reference("Organization", "organization", Organization.class),
          Shown.reference("Partner", "partner", Partner.class),
          Shown.reference("Carrier", "carrier", Partner.class),
          Shown.reference("Item", "item", Item.class),
          Shown.value("Total", "total"));

  private TradeLists() {}

  public static void items(Visit visit) {
    show(
        visit,
        "Items",
        ITEMS,
        Block.note(
            "A rule hides the cost of confidential items from managers. Switch the Cost column off, and those items appear."));
  }

  public static void partners(Visit visit) {
    show(
        visit,
        "Partners",
        PARTNERS,
        Block.note(
            "Managers may list carriers by name, but not read them. Switch the other columns off to see them."));
  }

  public static void invoices(Visit visit) {
    Block note =
        Block.note(
            "You see the invoices that your access groups allow, and may edit those after the edit-prohibition date.");
    if (visit.call(session -> RowSieve.can(session, Right.INTERACTIVE_INSERT, Invoice.class))) {
      show(visit, "Invoices", INVOICES, Block.button("New invoice", "/invoices/new"), note);
    } else {
      show(visit, "Invoices", INVOICES, note);
    }
  }

  private static void show(Visit visit, String title, Listing listing, Block... above) {
    visit.show(title, Stream.concat(Stream.of(above), listing.blocks(visit).stream()).toList());
  }
}
