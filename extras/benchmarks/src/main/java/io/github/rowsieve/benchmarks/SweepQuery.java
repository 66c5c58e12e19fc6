package io.github.rowsieve.benchmarks;

import java.time.LocalDate;
import java.util.List;
import org.hibernate.query.SelectionQuery;

/** The sweep's queries. {@code #} stands for the rule. */
enum SweepQuery {
  PAGE_BY_ID("page by id", "d from Delivery d where # order by d.id desc"),
  PAGE_BY_DATE("page by date", "d from Delivery d where # order by d.shipped, d.id"),
  PAGE_BY_AMOUNT("page by amount", "d from Delivery d where # order by d.amount"),
  COUNT("count", "count(*) from Delivery d where #"),
  SHORT_RANGE("short range", "d from Delivery d where d.shipped between :first and :last and #"),
  LONG_RANGE(
      "long range", "sum(d.amount) from Delivery d where d.shipped between :first and :last and #"),
  GROUPS("groups", "sum(d.amount) from Delivery d where # group by d.kind");

  static final int TIMEOUT_SECONDS = 2;

  final String label;
  private final String hql;

  /** The conditions that a person would write. */
  enum Form {
    EXISTS("exists(select 1 from Posting p where p.person = :me and p.site = d.site)"),
    IN("d.site.id in (select p.site.id from Posting p where p.person = :me)"),
    PROBE("0 < (select count(*) from Posting p where p.person = :me and p.site = d.site)"),
    /** The call reads the user's keys first. */
    LIST("d.site.id in :sites");

    private final String condition;

    Form(String condition) {
      this.condition = condition;
    }
  }

  SweepQuery(String label, String hql) {
    this.label = label;
    this.hql = hql;
  }

  Work allowed() {
    String text =
        "select allowed " + hql.replace(" where # ", " ").replaceAll(" (where|and) #", "");
    return (session, call) -> run(session.createSelectionQuery(text, Object.class), call);
  }

  Work byHand(Form form, Sites.Share share) {
    String text = "select " + hql.replace("#", form.condition);
    return (session, call) -> {
      SelectionQuery<Object> query = session.createSelectionQuery(text, Object.class);
      if (form == Form.LIST) {
        query.setParameterList(
            "sites",
            session
                .createSelectionQuery("select site.id from Posting where person = :me", Long.class)
                .setParameter("me", share.user(call))
                .getResultList());
      } else {
        query.setParameter("me", share.user(call));
      }
      return run(query, call);
    };
  }

  /** Returns the sum of the ids or numbers, and how many there were. */
  private List<Long> run(SelectionQuery<Object> query, long call) {
    if (this == SHORT_RANGE || this == LONG_RANGE) {
      LocalDate first = Sites.FIRST_DAY.plusDays(call * 13 % 900);
      query
          .setParameter("first", first)
          .setParameter("last", first.plusDays(this == SHORT_RANGE ? 1 : 1000));
    } else if (label.startsWith("page")) {
      query.setMaxResults(20);
    }
    List<Object> rows = query.setTimeout(TIMEOUT_SECONDS).getResultList();
    return List.of(
        (long) rows.size(),
        rows.stream()
            .mapToLong(row -> row instanceof Sites.Delivery delivery ? delivery.id : (Long) row)
            .sum());
  }
}
