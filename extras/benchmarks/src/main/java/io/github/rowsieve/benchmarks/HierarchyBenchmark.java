package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.query.Query;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A page of 20 among 1,000,000 documents whose partners form a tree of 10,000, with ten children to
 * a node. A user sees one subtree. The rivals have the recursive query written by hand. It runs on
 * PostgreSQL alone.
 */
@Warmup(iterations = 16)
public class HierarchyBenchmark extends Races {
  private static final String PAGE = " order by d.number desc limit 20";
  private static final String HQL =
      "with tree as (select n.id as id from Node n where n.id = :top"
          + " union select n.id as id from Node n join tree t on n.parent.id = t.id)"
          + " select d from Filed d where d.node.id in (select t.id from tree t)"
          + PAGE;
  private static final String SQL =
      "with recursive tree(id) as (select id from node where id = :top"
          + " union select n.id from node n join tree t on n.parent_id = t.id)"
          + " select d.* from document d where d.partner in (select id from tree)"
          + PAGE;

  /** A partner, as a node of the tree. */
  @Entity(name = "Node")
  @Table(name = "node")
  public static class Node {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Node parent;
  }

  /** A document, with its partner as a reference. */
  @Entity(name = "Filed")
  @Table(name = "document")
  public static class Filed {
    @Id long id;
    long owner;
    long number;
    long amount;
    String title = "";

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "partner")
    @Nullable Node node;
  }

  @Setup
  public void prepare() throws SQLException {
    store = new Store(Engine.POSTGRESQL, 1_000_000, 100);
    store.run(
        "create table node(id bigint primary key, parent_id bigint)",
        "insert into node select x, case when x > 0 then (x - 1) / 10 end from "
            + store.engine.numbers(Store.PARTNERS),
        "create index node_parent on node(parent_id)",
        "vacuum analyze node");
    List<Class<?>> entities = List.of(Node.class, Filed.class);
    Policy policy = Policy.builder().allow("Head", Filed.class, "node IN HIERARCHY (&Top)").build();
    guarded = Units.guarded(store.connection, entities, policy);
    plain = Units.plain(store.connection, entities);
    race("11 nodes", 500);
    race("111 nodes", 98);
    race("1,111 nodes", 4);
    race("10,000 nodes", 0);
  }

  /** The time depends on where a subtree's rows lie, so all entrants take the same one. */
  private void race(String size, long top) {
    UserAccess access = UserAccess.of("Head").with("Top", top);
    add(
        new Race(
                "hierarchy page, " + size,
                store::nextId,
                through(
                    guarded,
                    (session, id) -> {
                      RowSieve.enable(session, access);
                      return ids(
                          session.createQuery("select allowed d from Filed d" + PAGE, Filed.class));
                    }))
            .against(
                "by hand, HQL",
                through(
                    plain,
                    (session, id) ->
                        ids(session.createQuery(HQL, Filed.class).setParameter("top", top))))
            .against(
                "by hand, SQL",
                through(
                    plain,
                    (session, id) ->
                        ids(
                            session
                                .createNativeQuery(SQL, Filed.class)
                                .setParameter("top", top)))));
  }

  private static List<Long> ids(Query<Filed> page) {
    return page.list().stream().map(document -> document.id).toList();
  }
}
