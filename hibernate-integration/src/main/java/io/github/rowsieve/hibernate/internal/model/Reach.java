package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.MySqlSubqueries;
import java.util.List;
import java.util.StringJoiner;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.Template;

/**
 * How a row of one table leads to a row of a protected entity, so that a filter can be put on it
 * with no join.
 *
 * @param steps the tables on the way, the entity's own last; none if the row is the entity's own
 * @param condition what the first row must meet to lead to this entity at all; empty if all do
 * @param certain whether every row leads to one
 */
public record Reach(
    EntityPersister entity, Role role, List<Step> steps, String condition, boolean certain) {
  /** What the entity's row is to the first row. */
  public enum Role {
    ROW,
    OWNER,
    ELEMENT,
    KEY,
    ANY_ELEMENT,
    CURRENT_VERSION,
    /** The first row is one of Envers', and is forbidden if it leads to none. */
    HISTORY
  }

  /**
   * A table, its columns, and the columns of the table before it that they equal. Each column has
   * Hibernate's placeholder for an alias.
   */
  record Step(String table, List<String> columns, List<String> before) {}

  /** The SQL to put before and after a filter, and the alias that the filter is to be on. */
  public record Frame(String before, String alias, String after) {}

  /**
   * What makes a filter true for the rows of an alias that lead to an allowed row, or may lead to
   * none and do.
   */
  public Frame frame(String alias, String reached) {
    if (steps.isEmpty()) {
      return new Frame("", alias, "");
    }
    StringJoiner tables =
        new StringJoiner(
            ",",
            "exists(select"
                + MySqlSubqueries.hint(entity.getFactory().getJdbcServices().getDialect())
                + " 1 from ",
            " where ");
    StringBuilder where =
        new StringBuilder(condition.isEmpty() ? "" : on(alias, condition) + " and ");
    String previous = alias;
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      String own = i == steps.size() - 1 ? reached : reached + i;
      tables.add(step.table() + " " + own);
      for (int column = 0; column < step.columns().size(); column++) {
        where
            .append(on(own, step.columns().get(column)))
            .append("=")
            .append(on(previous, step.before().get(column)))
            .append(" and ");
      }
      previous = own;
    }
    String end = Mappings.endOfVersion(entity);
    if (end != null && entity.getSuperMappingType() == null) {
      where.append(reached).append('.').append(end).append(" is null and ");
    }
    // A version may have outlived its row.
    return role == Role.HISTORY || (certain && !Mappings.keepsHistory(entity))
        ? new Frame(tables + where.toString(), reached, ")")
        : new Frame("not " + tables + where + "case when ", reached, " then 1 else 0 end=0)");
  }

  private static String on(String alias, String sql) {
    return sql.replace(Template.TEMPLATE, alias);
  }

  /** The same, where only a row that is there and forbidden counts. */
  public Reach uncertain() {
    return new Reach(entity, role, steps, condition, false);
  }

  /** Whether these columns of the first row hold the entity's id. */
  public boolean isById(List<String> columns) {
    return condition.isEmpty()
        && steps.equals(List.of(Reaches.byId(entity, Reaches.templates(columns))));
  }

  public List<String> tables() {
    return steps.stream().map(Step::table).toList();
  }
}
