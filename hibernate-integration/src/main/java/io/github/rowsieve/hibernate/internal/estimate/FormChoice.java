package io.github.rowsieve.hibernate.internal.estimate;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.LinkFilter;
import io.github.rowsieve.hibernate.internal.filter.LinkForm;
import io.github.rowsieve.hibernate.internal.model.TableIndexes;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Weighs the two ways to a user's rows: from the user's keys through the key's index, or from the
 * query's own order or range with a test of each row.
 */
public final class FormChoice {
  /** Below this, no form takes long. */
  private static final int SMALL_TABLE = 1000;

  /**
   * PostgreSQL tests a row against a long array, or against keys that overflow its memory, one by
   * one.
   */
  private static final int MAX_HELD_KEYS = 20_000;

  /** In mode ALL, a query that picks its rows by a value may meet too few to repay more. */
  private static final int FEW_KEYS = 300;

  /** H2 lists this many for each row sooner than it sets a join up. */
  private static final int KEYS_NOT_WORTH_A_JOIN = 2;

  /** A plan that is no dearer than reading this many rows is not worth a count. */
  private static final int FEW_ROWS = 50;

  /** How many of the user's rows are expected among those that are sampled in a page's order. */
  private static final int SAMPLED_ROWS = 10;

  /** The share of rows that is assumed to pass a condition that has not been counted. */
  private static final double PASSING = 0.25;

  private final Estimates estimates;
  private final LinkRead read;
  private final TableReading reading;
  private final LinkFilter link;
  private final Costs costs;
  private final TableIndexes indexes;
  private final Counts counts;
  private final DatabaseProduct product;
  private final double size;

  private FormChoice(Estimates estimates, LinkRead read, Costs costs, TableIndexes indexes) {
    this.estimates = estimates;
    this.read = read;
    this.reading = read.reading();
    this.link = read.link();
    this.costs = costs;
    this.indexes = indexes;
    this.counts = new Counts(estimates, read, indexes.rows());
    this.product = DatabaseProduct.of(read.context().getSession().getFactory());
    this.size = (double) indexes.rows();
  }

  /** Whether a choice could be made for a query, which is quick to tell. */
  public static boolean appliesTo(TableReading reading, Dialect dialect) {
    return !reading.narrow && Costs.of(dialect) != null;
  }

  /** Null where the estimates have nothing to say. */
  public static @Nullable LinkForm of(Estimates estimates, LinkRead read) {
    LinkForm pinned = estimates.pinned();
    if (pinned != null) {
      return isSound(pinned, read) ? pinned : null;
    }
    SharedSessionContractImplementor session = read.context().getSession();
    TableIndexes indexes = estimates.indexes(read.reading().table, session);
    if (indexes == null || indexes.rows() < SMALL_TABLE) {
      return null;
    }
    boolean picked = read.reading().picked.stream().anyMatch(indexes::startWith);
    if (read.judged() ? !Collections.disjoint(read.reading().picked, indexes.unique()) : picked) {
      return null;
    }
    FormChoice choice =
        new FormChoice(estimates, read, requireNonNull(Costs.of(session.getDialect())), indexes);
    return read.judged() ? choice.forVerdict(picked) : choice.forFilter();
  }

  private static boolean isSound(LinkForm form, LinkRead read) {
    return !read.link().joins(form) || (read.mayJoin() && !read.judged() && read.link().mayJoin());
  }

  /** The query finds its rows as if there were no rule, and tests each. */
  private @Nullable LinkForm forVerdict(boolean picked) {
    if (reading.stopsEarly && !reading.aggregates) {
      return test((double) reading.pageEnd(read.context().getQueryOptions(), read.bindings()));
    }
    return test(picked || !reading.ranges.isEmpty() ? FEW_KEYS : size);
  }

  private @Nullable LinkForm forFilter() {
    String key = SqlName.keyOf(link.column());
    if (!indexes.startWith(key)) {
      return null;
    }
    double visible = (double) Math.max(1, counts.rows());
    double keysFirst =
        (double) counts.keys() * costs.key()
            + (read.readsOnlyKey() ? visible * costs.entry() : costs.fetch(visible, size));
    boolean ordered = isReadInOrder();
    double met = ordered ? Math.min(size, metByPage(visible)) : size;
    double step = reading.order == null || reading.isSortedById() ? 0 : costs.step();
    if (ordered && costOfTests(met) + met * step < keysFirst && !fillsPageEarly(visible)) {
      met = size;
    }
    double rowsFirst = costOfTests(met) + (ordered ? met * step : 0);
    for (Map.Entry<String, List<Predicate>> range : reading.ranges.entrySet()) {
      long worthwhile =
          (long)
              (Math.min(keysFirst, rowsFirst)
                  / (costs.fetch() + Math.min(costs.probe(), costs.lookUp())));
      if (indexes.startWith(range.getKey()) && !read.masked() && worthwhile > FEW_ROWS) {
        long rows = counts.inRange(range.getValue(), worthwhile, read.bindings());
        if (rows < worthwhile) {
          met = (double) rows;
          rowsFirst = costs.fetch(met, size) + costOfTests(met);
        }
      }
    }
    if (rowsFirst < keysFirst) {
      return met >= size && hasUncountedWay() ? null : test(met);
    }
    boolean few = visible <= 5 * Math.sqrt(size);
    if (!few && hasUncountedWay()) {
      return null;
    } else if (product == DatabaseProduct.H2 && few && counts.keys() <= KEYS_NOT_WORTH_A_JOIN) {
      return LinkForm.IN;
    } else if (!isSound(LinkForm.KEYS_FIRST, read)) {
      // Should H2 list the keys anew for each row, that must not cost much more than testing all
      // rows.
      return visible * (double) counts.keys() * costs.entry() <= 2 * rowsFirst ? LinkForm.IN : null;
    } else if (product == DatabaseProduct.POSTGRESQL
        && (counts.keys() > MAX_HELD_KEYS || (reading.hasInnerJoins && !few))) {
      // It would expect a few rows from the array, and join the other tables row by row.
      return LinkForm.IN;
    }
    return reading.stopsEarly && (ordered || reading.sorted)
        ? LinkForm.KEYS_THEN_SORT
        : LinkForm.KEYS_FIRST;
  }

  /** Whether the database can meet rows in the page's order, and stop when the page is full. */
  private boolean isReadInOrder() {
    // With an inner join, MariaDB often starts from the other table, and sorts all that it finds.
    return reading.stopsEarly
        && !(reading.hasInnerJoins && product == DatabaseProduct.MARIADB)
        && (!reading.sorted
            || (reading.order != null && indexes.startWith(TableReading.nameOf(reading.order))));
  }

  private double metByPage(double visible) {
    boolean sifts =
        reading.hasOtherWays
            || !reading.picked.isEmpty()
            || !reading.tested.isEmpty()
            || reading.ranges.keySet().stream().anyMatch(column -> !isOrder(column));
    return (double) reading.pageEnd(read.context().getQueryOptions(), read.bindings())
        * size
        / visible
        / (sifts ? PASSING : 1);
  }

  /**
   * A user may have many rows and none of the newest. With a large share that costs little, and
   * behind a range the first rows of the table say nothing.
   */
  private boolean fillsPageEarly(double visible) {
    ColumnReference order = reading.order;
    if (order == null
        || visible > size / 4
        || reading.ranges.containsKey(TableReading.nameOf(order))) {
      return true;
    }
    long first = (long) (SAMPLED_ROWS * size / visible);
    LinkForm form = test((double) first);
    return form == null || counts.amongFirst(first, order, form, read) > 1;
  }

  private boolean isOrder(String column) {
    return reading.order != null && TableReading.nameOf(reading.order).equals(column);
  }

  /** Whether the database may have a better way to the rows than those that were counted. */
  private boolean hasUncountedWay() {
    return reading.hasOtherWays
        || (read.masked() && reading.ranges.keySet().stream().anyMatch(indexes::startWith))
        || Stream.concat(reading.tested.stream(), link.otherColumns().stream())
            .anyMatch(indexes::startWith);
  }

  /** The quicker way to test some rows; null if neither is quick. */
  private @Nullable LinkForm test(double rows) {
    double probes = costOfProbes(rows);
    return costOfLookUps(rows) < probes
        ? LinkForm.HASHED
        : Double.isFinite(probes) ? LinkForm.PROBE : null;
  }

  private double costOfTests(double rows) {
    return Math.min(costOfProbes(rows), costOfLookUps(rows));
  }

  private double costOfLookUps(double rows) {
    long keys = Double.isFinite(costs.lookUp()) ? counts.keys() : Long.MAX_VALUE;
    return keys > MAX_HELD_KEYS
        ? Double.POSITIVE_INFINITY
        : (double) keys * costs.key() + rows * costs.lookUp();
  }

  /** Without an index, each probe would read the link table. */
  private double costOfProbes(double rows) {
    List<SelectableMapping> probed = link.probed();
    if (probed == null) {
      return Double.POSITIVE_INFINITY;
    }
    for (SelectableMapping column : probed) {
      TableIndexes own =
          estimates.indexes(column.getContainingTableExpression(), read.context().getSession());
      if (own == null
          || !own.serve(SqlName.keyOf(column.getSelectionExpression()), link.searched())) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return rows * costs.probe() * probed.size();
  }
}
