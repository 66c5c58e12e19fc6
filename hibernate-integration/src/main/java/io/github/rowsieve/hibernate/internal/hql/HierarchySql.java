package io.github.rowsieve.hibernate.internal.hql;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Condition;
import java.util.List;
import java.util.stream.Stream;

/**
 * Writes IN HIERARCHY as a recursive query. HQL writes the selects in it, so the entity's mapping,
 * tenant and soft deletes count. The recursion itself is SQL text, since Hibernate would move it
 * out of the condition.
 */
final class HierarchySql {
  /**
   * H2 runs a recursive query anew for each row, so there a row's nearest ancestors are joined
   * first.
   */
  private static final int JOINED_LEVELS = 16;

  private final HqlText text;
  private final HqlWriter queries;
  private final HqlExpressions expressions;
  private final Condition.InHierarchy in;
  private final String entity;

  HierarchySql(
      HqlText text, HqlWriter queries, HqlExpressions expressions, Condition.InHierarchy in) {
    this.text = text;
    this.queries = queries;
    this.expressions = expressions;
    this.in = in;
    this.entity = text.name(requireNonNull(in.node().entity()));
  }

  String write(boolean positive) {
    String below =
        switch (text.product()) {
          case POSTGRESQL -> inPostgreSql();
          case MARIADB -> withTops(expressions.typed(in.id()));
          case H2 -> inH2();
          case OTHER ->
              throw new Mistake(
                  new Problem(
                      "IN HIERARCHY takes H2, PostgreSQL, MariaDB or MySQL",
                      "Keep a table of ancestors, and read that."));
        };
    return positive
        ? below
        : "case when "
            + below
            + " then 1 when not ("
            + expressions.condition(Condition.or(Condition.isNull(in.id()), in.isGiven()), false)
            + ") then 0 end = 1";
  }

  /** UNION drops the rows that a cycle comes back to. */
  private String inPostgreSql() {
    return expressions.holds(
        "? in (with recursive rls_edges(id,parent) as not materialized ?,rls_tree(id) as (? union select rls_e.id from rls_edges rls_e join rls_tree rls_t on rls_e.parent=rls_t.id) select id from rls_tree)",
        List.of(expressions.typed(in.id()), edges(), tops()));
  }

  /**
   * Each row has one parent, so a walk down can meet no row again but its own top. These databases
   * let no CTE read an outer row. Where the tops do, the walk starts from every row, and they are
   * chosen afterwards.
   */
  private String withTops(String id) {
    String tops = tops();
    // H2 takes no recursive query within another.
    boolean fromAll = in.correlated() || tops.contains(RecursionLimit.TREE);
    String walk =
        "%1$s(top_id,id,depth) as (select id,id,0 from %2$s union all select rls_t.top_id,rls_e.id,rls_t.depth+1 from %1$s rls_t join %3$s on rls_e.parent=rls_t.id where rls_e.id<>rls_t.top_id%4$s) select id from %1$s";
    String sql =
        text.product() == DatabaseProduct.H2
            ? walk.formatted(RecursionLimit.TREE, "? rls_s(id)", "? rls_e(id,parent)", "")
            : "rls_tops(id) as ?,rls_edges(id,parent) as ?,"
                + walk.formatted(
                    RecursionLimit.TREE,
                    "rls_tops",
                    "rls_edges rls_e",
                    text.isMariaDb() ? RecursionLimit.failingAt("rls_t.depth") : "");
    if (fromAll && text.product() == DatabaseProduct.H2) {
      String node = queries.alias(in.node());
      String pair =
          expressions.holds(
              "(?,?) in (with recursive "
                  + sql.replace(") select id from", ") select top_id,id from")
                  + ")",
              List.of("id(" + node + ")", id, ids(""), edges()));
      return "exists(select 1 from %s %s where %s and %s)"
          .formatted(entity, node, expressions.condition(in.isTop(), true), pair);
    }
    return fromAll
        ? expressions.holds(
            "? in (with recursive " + sql + " where top_id in ?)",
            List.of(id, ids(""), edges(), tops))
        : expressions.holds("? in (with recursive " + sql + ")", List.of(id, tops, edges()));
  }

  private String inH2() {
    List<String> levels = Stream.generate(text::newAlias).limit(JOINED_LEVELS).toList();
    StringBuilder from = new StringBuilder(entity + " " + levels.get(0));
    for (int i = 1; i < levels.size(); i++) {
      from.append(
          " left join %1$s %2$s on id(%2$s) = fk(%3$s.%4$s)"
              .formatted(entity, levels.get(i), levels.get(i - 1), in.parent()));
    }
    String node = queries.alias(in.node());
    String beyond = "fk(" + levels.get(levels.size() - 1) + "." + in.parent() + ")";
    return "exists(select 1 from %1$s where id(%2$s) = %3$s and case when exists(select 1 from %4$s %5$s where id(%5$s) in (%6$s) and %7$s) then 1 when %8$s is null then 0 when %9$s then 1 end = 1)"
        .formatted(
            from,
            levels.get(0),
            expressions.value(in.id()),
            entity,
            node,
            HqlText.list(levels, level -> "id(" + level + ")"),
            expressions.condition(in.isTop(), true),
            beyond,
            withTops(beyond));
  }

  private String tops() {
    return ids(" where " + expressions.condition(in.isTop(), true));
  }

  private String ids(String where) {
    return "(select id(%1$s) from %2$s %1$s%3$s)"
        .formatted(where.isEmpty() ? text.newAlias() : queries.alias(in.node()), entity, where);
  }

  private String edges() {
    return "(select id(%1$s), fk(%1$s.%3$s) from %2$s %1$s)"
        .formatted(text.newAlias(), entity, in.parent());
  }
}
