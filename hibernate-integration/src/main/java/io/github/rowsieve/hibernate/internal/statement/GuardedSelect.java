package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.load.ResultGraph;
import io.github.rowsieve.hibernate.internal.session.Guard;
import java.sql.Connection;
import java.util.Set;
import org.hibernate.query.spi.DelegatingQueryOptions;
import org.hibernate.query.spi.Limit;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.StatementAccess;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.jspecify.annotations.Nullable;

/** What Hibernate caches in place of a translated select. Only the guard's executor can run it. */
final class GuardedSelect extends ForwardingSelect {
  private final Guard guard;
  private final SelectStatement statement;
  private final QueryOptions options;
  private volatile @Nullable ResultGraph graph;
  private volatile @Nullable Plan<JdbcSelect> plan;

  GuardedSelect(Guard guard, SelectStatement statement, JdbcSelect plain, QueryOptions options) {
    super(plain);
    this.guard = guard;
    this.statement = statement;
    this.options = forRendering(options);
  }

  /**
   * The options that an execution sees have lost the limit and the lock, so those are kept here.
   */
  @SuppressWarnings("removal") // The translator still asks for LockOptions.
  private static QueryOptions forRendering(QueryOptions options) {
    org.hibernate.LockOptions lock = options.getLockOptions().makeCopy();
    Limit limit = options.getLimit() == null ? null : options.getLimit().makeCopy();
    boolean scrolling = options.isScrollExecution();
    return new DelegatingQueryOptions(QueryOptions.NONE) {
      @Override
      public org.hibernate.LockOptions getLockOptions() {
        return lock;
      }

      @Override
      public @Nullable Limit getLimit() {
        return limit;
      }

      @Override
      public boolean isScrollExecution() {
        return scrolling;
      }
    };
  }

  /** Made on first use, since Hibernate translates its loaders before the model is complete. */
  Plan<JdbcSelect> plan() {
    Plan<JdbcSelect> ready = plan;
    return ready != null ? ready : planOnce();
  }

  private synchronized Plan<JdbcSelect> planOnce() {
    Plan<JdbcSelect> ready = plan;
    if (ready == null) {
      ResultGraph results = new ResultGraph(guard, statement);
      ready =
          new Plan<>(
              guard,
              statement,
              new ReadingSelect(target, results, Set.of()),
              options,
              results.entities(),
              (copy, bindings, rendering, ruleTables) ->
                  new ReadingSelect(
                      SqlTrees.render(guard.factory(), (SelectStatement) copy, bindings, rendering),
                      results,
                      ruleTables));
      graph = results;
      plan = ready;
    }
    return ready;
  }

  /** One of the plan's selects, with readers that take the care that this execution needs. */
  JdbcSelect takingCare(JdbcSelect select, Set<NavigablePath> shortened, boolean veils) {
    JdbcValuesMappingProducer readers =
        shortened.isEmpty() && !veils
            ? null
            : requireNonNull(graph)
                .takingCare(
                    target.getJdbcValuesMappingProducer(), new ResultGraph.Care(shortened, veils));
    return readers == null
        ? select
        : new ForwardingSelect(select) {
          @Override
          public JdbcValuesMappingProducer getJdbcValuesMappingProducer() {
            return readers;
          }
        };
  }

  @Override
  public void performPreActions(
      StatementAccess statements, Connection connection, ExecutionContext context) {
    throw new AccessViolationException(
        "Access denied: a statement was about to run past RowSieve's executor.");
  }
}
