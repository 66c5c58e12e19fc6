package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.query.Query;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A page of 20 among 1,000,000 documents whose title is masked, except in the rows that meet a
 * rule. The rival has the CASE written by hand. It runs on PostgreSQL alone.
 */
@Warmup(iterations = 16)
public class MaskBenchmark extends Races {
  private static final String PAGE = " d where d.number <= :from order by d.number desc limit 20";

  @Setup
  public void prepare() throws SQLException {
    Policy.Builder policy = Policy.builder();
    for (Rule rule : Rule.values()) {
      policy
          .allow(rule.name(), Document.class)
          .maskField(rule.name(), Document.class, "title", rule.text);
    }
    open(Engine.POSTGRESQL, 1_000_000, 100, policy);
    race(Rule.OWN_COLUMN, "d.owner = :me", "d.owner = :me");
    race(
        Rule.LINK_TABLE,
        Rule.linkHql("ManagerLink"),
        "exists(select 1 from manager_link l where l.partner = d.partner and l.person = :me)");
  }

  private void race(Rule rule, String hql, String sql) {
    List<UserAccess> accesses = accesses(rule.name());
    String objects = "select allowed d from Document" + PAGE;
    String objectsByHand =
        "select id, owner, partner, number, amount, case when "
            + sql
            + " then title end as title from document"
            + PAGE;
    add(
        new Race(
                "masked page of objects, " + rule,
                store::nextId,
                asOwner(
                    accesses,
                    (session, id) -> titles(session.createQuery(objects, Document.class), id)))
            .against(
                "by hand, SQL",
                through(
                    plain,
                    (session, id) ->
                        titles(
                            session
                                .createNativeQuery(objectsByHand, Document.class)
                                .setParameter("me", store.ownerOf(id)),
                            id))));
    String columns = "select allowed d.id, d.title from Document" + PAGE;
    String columnsByHand =
        "select d.id, case when " + hql + " then d.title end from Document" + PAGE;
    add(
        new Race(
                "masked page of columns, " + rule,
                store::nextId,
                asOwner(
                    accesses,
                    (session, id) -> cells(session.createQuery(columns, Object[].class), id)))
            .against(
                "by hand, HQL",
                through(
                    plain,
                    (session, id) ->
                        cells(
                            session
                                .createQuery(columnsByHand, Object[].class)
                                .setParameter("me", store.ownerOf(id)),
                            id))));
  }

  private static List<String> titles(Query<Document> query, long from) {
    return query.setParameter("from", from).list().stream()
        .map(row -> row.id + ":" + row.title)
        .toList();
  }

  private static List<String> cells(Query<Object[]> query, long from) {
    return query.setParameter("from", from).list().stream()
        .map(row -> row[0] + ":" + row[1])
        .toList();
  }
}
