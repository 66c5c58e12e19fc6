package io.github.rowsieve.sample.web.trade;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A list that is searched and paged as ALLOWED. It selects only the columns that are switched on,
 * so only their field rules apply.
 */
final class Listing {
  private static final int PAGE = 15;

  private final Class<?> entity;
  private final String order;
  private final String rowPath;
  private final List<Shown> columns;

  /**
   * One attribute.
   *
   * @param target for a reference, the entity whose name is shown
   */
  record Shown(String label, String attribute, @Nullable Class<?> target, boolean searched) {
    static Shown text(String label, String attribute) {
      return new Shown(label, attribute, null, true);
    }

    static Shown value(String label, String attribute) {
      return new Shown(label, attribute, null, false);
    }

    static Shown reference(String label, String attribute, Class<?> target) {
      return new Shown(label, attribute, target, true);
    }

    private String hql() {
      return target == null ? "e." + attribute : attribute + "Row.name";
    }
  }

  /** Takes the address under which each row has a page, or an empty one. */
  Listing(Class<?> entity, String order, String rowPath, Shown... columns) {
    this.entity = entity;
    this.order = order;
    this.rowPath = rowPath;
    this.columns = List.of(columns);
  }

  List<Block> blocks(Visit visit) {
    Form filter = visit.filter();
    String search = filter.search("q", "Search");
    Map<String, String> options = new LinkedHashMap<>();
    columns.stream().skip(1).forEach(column -> options.put(column.attribute(), column.label()));
    Set<String> ticked = filter.choices("show", "Columns", options, options.keySet());
    List<Shown> shown =
        columns.stream()
            .filter(column -> column.equals(columns.get(0)) || ticked.contains(column.attribute()))
            .toList();
    String asked = Objects.requireNonNullElse(visit.context.queryParam("page"), "");
    int page = asked.matches("[1-9]\\d{0,5}") ? Integer.parseInt(asked) : 1;
    return visit.call(
        session ->
            RowSieve.callPaging(
                () -> {
                  List<Object[]> rows =
                      query(
                              session,
                              selection(shown),
                              shown,
                              search,
                              " order by " + order,
                              Object[].class)
                          .setFirstResult((page - 1) * PAGE)
                          .setMaxResults(PAGE)
                          .getResultList();
                  long count =
                      query(session, "count(*)", shown, search, "", Long.class).getSingleResult();
                  return List.of(filter, table(session, shown, rows), pager(visit, page, count));
                }));
  }

  /** A reference gives its id beside its name, which tells an empty one from a forbidden one. */
  private static String selection(List<Shown> shown) {
    return shown.stream()
        .map(
            column ->
                ", "
                    + column.hql()
                    + ", "
                    + (column.target() == null ? "0" : "e." + column.attribute() + ".id"))
        .collect(Collectors.joining("", "e.id", ""));
  }

  private <T> TypedQuery<T> query(
      EntityManager session,
      String selection,
      List<Shown> shown,
      String search,
      String tail,
      Class<T> type) {
    StringBuilder hql =
        new StringBuilder("select allowed " + selection + " from " + entity.getSimpleName() + " e");
    for (Shown column : shown) {
      if (column.target() != null) {
        hql.append(
            " left join %s %2$sRow on %2$sRow.id = e.%2$s.id"
                .formatted(column.target().getSimpleName(), column.attribute()));
      }
    }
    if (search.isEmpty()) {
      return session.createQuery(hql + tail, type);
    }
    hql.append(
        shown.stream()
            .filter(Shown::searched)
            .map(column -> column.hql() + " ilike :search escape '!'")
            .collect(Collectors.joining(" or ", " where ", tail)));
    return session.createQuery(hql.toString(), type).setParameter("search", containing(search));
  }

  /** A pattern for LIKE with the escape character {@code !}. */
  static String containing(String text) {
    return "%" + text.replaceAll("[!%_]", "!$0") + "%";
  }

  private Block table(EntityManager session, List<Shown> shown, List<Object[]> rows) {
    Set<Object> editable =
        rowPath.isEmpty()
            ? Set.of()
            : RowSieve.canEach(
                session, Right.EDIT, entity, rows.stream().map(row -> row[0]).toList());
    List<Cell> headings = new ArrayList<>();
    List<List<Cell>> lines = new ArrayList<>();
    for (Object[] row : rows) {
      List<Cell> line = new ArrayList<>();
      for (int i = 0; i < shown.size(); i++) {
        Object value = row[1 + 2 * i];
        line.add(
            value == null && shown.get(i).target() != null && row[2 + 2 * i] != null
                ? Cell.NOT_FOUND
                : Cell.of(value));
      }
      if (!rowPath.isEmpty()) {
        line.set(0, new Cell(line.get(0).text(), rowPath + row[0], ""));
        line.add(
            editable.contains(row[0]) ? new Cell("Edit", rowPath + row[0], "action") : Cell.of(""));
      }
      lines.add(line);
    }
    for (int i = 0; i < shown.size(); i++) {
      headings.add(
          new Cell(
              shown.get(i).label(),
              "",
              !lines.isEmpty() && lines.get(0).get(i).style().equals("number") ? "number" : ""));
    }
    if (!rowPath.isEmpty()) {
      headings.add(Cell.of(""));
    }
    return new Block.Table(headings, lines);
  }

  private static Block pager(Visit visit, int page, long count) {
    String here =
        "?"
            + Objects.requireNonNullElse(visit.context.queryString(), "")
                .replaceAll("&?\\bpage=[^&]*", "")
            + "&page=";
    List<Cell> links = new ArrayList<>(List.of(Cell.of(count + (count == 1 ? " row" : " rows"))));
    if (page > 1) {
      links.add(new Cell("Previous", here + (page - 1), ""));
    }
    if ((long) page * PAGE < count) {
      links.add(new Cell("Next", here + (page + 1), ""));
    }
    return new Block.Links(links);
  }
}
