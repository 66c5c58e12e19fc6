package io.github.rowsieve.hibernate.internal.estimate;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.filter.LinkFilter;
import io.github.rowsieve.hibernate.internal.filter.LinkForm;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.seam.TreeCopy;
import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;

/**
 * The counts that a choice rests on, for one table and one user. Each reads an index, and stops at
 * a limit.
 */
final class Counts {
  private static final String ROW = RuleTables.ALIAS + "row";
  private static final long MAX_KEYS = 50_000;
  private static final int SAMPLED_KEYS = 16;

  private final Estimates estimates;
  private final TableReading reading;
  private final LinkFilter link;
  private final ExecutionContext context;
  private final long size;
  private final FilterValues values = new FilterValues(JdbcParameterBindings.NO_BINDINGS);
  private final FilterUse keys;
  private final long tenant;
  private final long user;

  Counts(Estimates estimates, LinkRead read, long size) {
    this.estimates = estimates;
    this.reading = read.reading();
    this.link = read.link();
    this.context = read.context();
    this.size = size;
    this.keys = values.add(link.keys(), read.need(), read.parameters());
    this.tenant = Objects.hashCode(context.getSession().getTenantIdentifierValue());
    this.user = Estimates.hash(values.forCacheKey()) * 31 + tenant;
  }

  /** How many keys the user has. */
  long keys() {
    return ofUser("keys", MAX_KEYS, select -> "from (" + select + ") " + ROW);
  }

  /**
   * About how many rows those keys have. It is exact up to well beyond the number at which a page
   * is best read in another way. Above that, a few keys stand for all.
   */
  long rows() {
    long limit = (long) (10 * Math.sqrt((double) size));
    long rows = ofUser("rows", limit, select -> link.rowsOf(reading.table, ROW, select));
    if (rows < limit) {
      return rows;
    }
    long sampled =
        ofUser(
            "sample",
            Math.min(size / 4, 10 * limit),
            select -> link.rowsOf(reading.table, ROW, select + first(SAMPLED_KEYS)));
    return Math.min(size, Math.max(limit, sampled * Math.max(SAMPLED_KEYS, keys()) / SAMPLED_KEYS));
  }

  /** How many of the table's first rows, in the query's order, have one of the user's keys. */
  long amongFirst(long first, ColumnReference order, LinkForm form, LinkRead read) {
    String sort = order.getColumnExpression() + (reading.descending ? " desc" : "");
    return estimates.count(
        List.of(link, reading.table, sort, Long.highestOneBit(first)),
        user,
        first,
        size,
        () -> {
          List<JdbcParameterBinder> binders = new ArrayList<>();
          String test =
              values
                  .add(link.alone(form), read.need(), read.parameters())
                  .sqlThrough(null, ROW, "", binders);
          return run(
              "from (select %s from %s order by %s%s) %s where %s"
                  .formatted(link.column(), reading.table, sort, first(first), ROW, test),
              first,
              binders,
              values);
        });
  }

  /** How many rows of anyone's lie in a range. */
  long inRange(List<Predicate> range, long limit, JdbcParameterBindings bindings) {
    return estimates.count(
        System.identityHashCode(range),
        Bounds.rounded(range, bindings) * 31 + tenant,
        limit,
        size,
        () -> {
          SessionFactoryImplementor factory = context.getSession().getFactory();
          TableGroup group = reading.item.group();
          TableGroup table =
              SqlTrees.alone(group.getPrimaryTableReference(), group.getNavigablePath(), factory);
          JdbcSelect select =
              Selects.render(
                  factory,
                  TreeCopy.of(
                      new SelectStatement(
                          SqlTrees.selectOne(factory, true, List.of(table), range))),
                  new FilterValues(bindings),
                  QueryOptions.NONE);
          return run(
              select.getSqlString().substring("select 1 ".length()),
              limit,
              select.getParameterBinders(),
              bindings);
        });
  }

  /** Some of H2's compatibility modes have no LIMIT. */
  private String first(long rows) {
    return context.getSession().getDialect() instanceof H2Dialect
        ? " fetch first " + rows + " rows only"
        : " limit " + rows;
  }

  private long ofUser(String question, long limit, UnaryOperator<String> from) {
    return estimates.count(
        List.of(link, reading.table, question),
        user,
        limit,
        size,
        () -> {
          List<JdbcParameterBinder> binders = new ArrayList<>();
          return run(from.apply(keys.sqlThrough(null, "", "", binders)), limit, binders, values);
        });
  }

  private long run(
      String from, long limit, List<JdbcParameterBinder> binders, JdbcParameterBindings bindings) {
    String sql =
        "select count(*) from (select 1 as c0 %s%s) %sestimate"
            .formatted(from, first(limit), RuleTables.ALIAS);
    SharedSessionContractImplementor session = context.getSession();
    JdbcCoordinator jdbc = session.getJdbcCoordinator();
    PreparedStatement statement =
        jdbc.getStatementPreparer().prepareQueryStatement(sql, false, null);
    try {
      Integer timeout = context.getQueryOptions().getTimeout();
      if (timeout != null) {
        statement.setQueryTimeout(timeout);
      }
      for (int i = 0; i < binders.size(); i++) {
        binders.get(i).bindParameterValue(statement, i + 1, bindings, context);
      }
      ResultSet count = jdbc.getResultSetReturn().extract(statement, sql);
      return count.next() ? count.getLong(1) : 0;
    } catch (SQLException e) {
      throw session
          .getJdbcServices()
          .getSqlExceptionHelper()
          .convert(e, "Could not estimate a user's rows", sql);
    } finally {
      jdbc.getLogicalConnection().getResourceRegistry().release(statement);
    }
  }
}
