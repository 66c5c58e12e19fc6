package io.github.rowsieve.sample.web.trade;

import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Sales, summed over the invoices that the user may read. */
public final class SalesReportPage {
  private static final String HQL =
      """
      select allowed g.name, count(*), sum(i.total)
      from Invoice i left join %s g on g.id = i.%s.id
      where i.sale and (:search = '%%%%' or g.name ilike :search escape '!')
      group by g.id, g.name order by sum(i.total) desc, g.name""";

  private SalesReportPage() {}

  public static void show(Visit visit) {
    Form filter = visit.filter();
    String search = filter.search("q", "Search");
    String by =
        filter.choice(
            "by",
            "Group by",
            Form.options(Stream.of("Partner", "Item", "Organization")),
            "Partner");
    List<Object[]> rows =
        visit.call(
            session ->
                session
                    .createQuery(HQL.formatted(by, by.toLowerCase(Locale.ROOT)), Object[].class)
                    .setParameter("search", Listing.containing(search))
                    .getResultList());
    List<List<Cell>> lines = new ArrayList<>();
    rows.forEach(
        row ->
            lines.add(
                List.of(
                    row[0] == null ? Cell.NOT_FOUND : Cell.of(row[0]),
                    new Cell(row[1].toString(), "", "number"),
                    Cell.of(row[2]))));
    if (!rows.isEmpty()) {
      long invoices = rows.stream().mapToLong(row -> (Long) row[1]).sum();
      BigDecimal total =
          rows.stream().map(row -> (BigDecimal) row[2]).reduce(BigDecimal.ZERO, BigDecimal::add);
      lines.add(
          List.of(
              new Cell("Total", "", "sum"),
              new Cell(String.valueOf(invoices), "", "number sum"),
              new Cell(Cell.of(total).text(), "", "number sum")));
    }
    visit.show(
        "Sales report",
        Block.note(
            "The sums hold only the invoices that you may read, so another user's report may differ."),
        filter,
        new Block.Table(
            List.of(
                Cell.of(by), new Cell("Invoices", "", "number"), new Cell("Sales", "", "number")),
            lines));
  }
}
