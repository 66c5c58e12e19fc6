package io.github.rowsieve.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.query.SelectionQuery;

/** The reads that are measured. */
enum Reading {
  POINT_QUERY("point query", "d", "d.id = :id", ""),
  PAGE("page of 20", "d", "", " order by d.number desc"),
  AGGREGATE("aggregate", "sum(d.amount)", "", "");

  static final Work FIND = (session, id) -> List.of(session.find(Document.class, id).id);

  final String label;
  private final String selection;
  private final String condition;
  private final String order;

  Reading(String label, String selection, String condition, String order) {
    this.label = label;
    this.selection = selection;
    this.condition = condition;
    this.order = order;
  }

  Work allowed(Store store, String extra) {
    return query("select allowed ", store, extra);
  }

  /** Takes a further condition, which may be empty and may use {@code :me}. */
  Work plain(Store store, String extra) {
    return query("select ", store, extra);
  }

  private Work query(String select, Store store, String extra) {
    String where =
        Stream.of(condition, extra)
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining(" and "));
    String hql =
        select
            + selection
            + " from Document d"
            + (where.isEmpty() ? "" : " where " + where)
            + order;
    boolean namesPerson = extra.contains(":me");
    return (session, id) -> {
      SelectionQuery<Object> query = session.createSelectionQuery(hql, Object.class);
      if (namesPerson) {
        query.setParameter("me", store.ownerOf(id));
      }
      if (this == POINT_QUERY) {
        query.setParameter("id", id);
      } else if (this == PAGE) {
        query.setMaxResults(20);
      }
      List<Long> found = new ArrayList<>();
      for (Object row : query.getResultList()) {
        found.add(row instanceof Document document ? Long.valueOf(document.id) : (Long) row);
      }
      return found;
    };
  }
}
