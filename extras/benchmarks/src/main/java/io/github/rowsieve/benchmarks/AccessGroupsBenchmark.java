package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.groups.AccessGroups;
import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.groups.Editor;
import io.github.rowsieve.groups.Restriction;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.query.SelectionQuery;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A page of 20 among 1,000,000 documents, with 1,000 users who are each in two of 200 access
 * groups. A group allows 10 of 100 organisations, and all but 50 of 10,000 partners. It runs on
 * PostgreSQL alone.
 */
@Warmup(iterations = 30)
public class AccessGroupsBenchmark extends Races {
  private static final int USERS = 1000;
  private static final int GROUPS = 200;
  private static final String HELD = "g.fact.userId = :user and g.fact.role = 'Clerk'";
  private static final String EXCEPTIONS =
      "RsExceptional x where x.fact.action = 'READ' and x.fact.kind = ";

  private final List<Long> users = new ArrayList<>();

  /**
   * PostgreSQL plans each call anew when the limit is bound, and can keep a plan when it is not.
   */
  private enum Limit {
    BOUND("page of 20, setMaxResults", " order by d.number desc"),
    WRITTEN("page of 20, limit in the text", " order by d.number desc limit 20");

    final String label;
    final String ending;

    Limit(String label, String ending) {
      this.label = label;
      this.ending = ending;
    }

    List<Long> page(SelectionQuery<Document> query) {
      if (this == BOUND) {
        query.setMaxResults(20);
      }
      return query.getResultList().stream().map(document -> document.id).toList();
    }
  }

  @Setup
  public void prepare() throws SQLException {
    store = new Store(Engine.POSTGRESQL, 1_000_000, 100);
    AccessGroups.installSchema(store.connection);
    store.connection.commit();
    Policy policy =
        Policy.builder()
            .allow(
                "Clerk",
                Document.class,
                "#ByValues(\"Organization\", \"owner\", \"Partners\", \"partner\")")
            .build();
    guarded = Units.guarded(store.connection, Units.ENTITIES, policy, AccessGroups.MAPPING_FILE);
    plain = Units.plain(store.connection, Units.ENTITIES, AccessGroups.MAPPING_FILE);
    AccessGroups groups = AccessGroups.start(guarded, "Organization", "Partners");
    RowSieve.runPrivileged(() -> groups.change(this::fill));
    store.run("analyze rs_grant, rs_exception");
    List<UserAccess> accesses =
        users.stream().map(user -> groups.accessOf(user).orElseThrow()).toList();
    for (Limit limit : Limit.values()) {
      add(
          withRowSieve(limit.label, limit, accesses)
              .against(
                  "by hand, IN", through(plain, byHand(AccessGroupsBenchmark::uncorrelated, limit)))
              .against(
                  "by hand, lists read first",
                  through(plain, (session, id) -> withLists(session, id, limit))));
    }
    // In one race with the others, its long turns would keep them from warming up.
    add(
        withRowSieve("page of 20, against EXISTS", Limit.BOUND, accesses)
            .against(
                "by hand, EXISTS",
                through(plain, byHand(AccessGroupsBenchmark::correlated, Limit.BOUND))));
  }

  private Race withRowSieve(String work, Limit limit, List<UserAccess> accesses) {
    String hql = "select allowed d from Document d" + limit.ending;
    return new Race(
        work,
        store::nextId,
        through(
            guarded,
            (session, id) -> {
              RowSieve.enable(session, accesses.get((int) (id % USERS)));
              return limit.page(session.createSelectionQuery(hql, Document.class));
            }));
  }

  private void fill(Editor editor) {
    Random random = new Random(1);
    IntStream.range(0, USERS).forEach(user -> users.add(editor.addUser("user" + user)));
    editor.save(new Directory.Profile("Clerk", Set.of("Clerk"), Map.of()));
    for (int group = 0; group < GROUPS; group++) {
      int own = group;
      Set<String> members =
          IntStream.range(0, USERS)
              .filter(user -> user % GROUPS == own || (user / 5 + 77) % GROUPS == own)
              .mapToObj(user -> "user" + user)
              .collect(Collectors.toSet());
      editor.save(
          new Directory.AccessGroup(
              "group" + group,
              "Clerk",
              members,
              Set.of(),
              Map.of(
                  "Organization",
                      Restriction.allDeniedExcept(
                          random.longs(0, 100).distinct().limit(10).toArray()),
                  "Partners",
                      Restriction.allAllowedExcept(
                          random.longs(0, Store.PARTNERS).distinct().limit(50).toArray()))));
    }
  }

  /** The rivals know which kind is open in every group, which the template must look up. */
  private Work byHand(BinaryOperator<String> isException, Limit limit) {
    String hql =
        "from Document d where exists(select 1 from RsGrant g where "
            + HELD
            + " and "
            + isException.apply("Organization", "d.owner")
            + " and not "
            + isException.apply("Partners", "d.partner")
            + ")"
            + limit.ending;
    return (session, id) ->
        limit.page(
            session
                .createSelectionQuery(hql, Document.class)
                .setParameter("user", users.get((int) (id % USERS))));
  }

  private static String correlated(String kind, String value) {
    return "exists(select 1 from "
        + EXCEPTIONS
        + "'"
        + kind
        + "' and x.fact.groupId = g.fact.groupId and x.fact.valueId = "
        + value
        + ")";
  }

  private static String uncorrelated(String kind, String value) {
    return "((g.fact.groupId, "
        + value
        + ") in (select x.fact.groupId, x.fact.valueId from RsGrant g, "
        + EXCEPTIONS
        + "'"
        + kind
        + "' and x.fact.groupId = g.fact.groupId and "
        + HELD
        + "))";
  }

  private Object withLists(Session session, long id, Limit limit) {
    Map<Long, Map<String, List<Long>>> byGroup = new TreeMap<>();
    session
        .createSelectionQuery(
            "select x.fact.groupId, x.fact.kind, x.fact.valueId from RsGrant g, RsExceptional x where x.fact.kind in ('Organization', 'Partners') and x.fact.action = 'READ' and x.fact.groupId = g.fact.groupId and "
                + HELD,
            Object[].class)
        .setParameter("user", users.get((int) (id % USERS)))
        .getResultList()
        .forEach(
            row ->
                byGroup
                    .computeIfAbsent((Long) row[0], unused -> new HashMap<>())
                    .computeIfAbsent((String) row[1], unused -> new ArrayList<>())
                    .add((Long) row[2]));
    String anyGroup =
        IntStream.range(0, byGroup.size())
            .mapToObj(
                i ->
                    "(array_contains(:Organization"
                        + i
                        + ", d.owner) and not array_contains(:Partners"
                        + i
                        + ", d.partner))")
            .collect(Collectors.joining(" or "));
    SelectionQuery<Document> query =
        session.createSelectionQuery(
            "from Document d where " + anyGroup + limit.ending, Document.class);
    List<Map<String, List<Long>>> lists = List.copyOf(byGroup.values());
    IntStream.range(0, lists.size())
        .forEach(
            i ->
                lists
                    .get(i)
                    .forEach(
                        (kind, values) ->
                            query.setParameter(kind + i, values.toArray(Long[]::new))));
    return limit.page(query);
  }
}
