package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.Rehearsal;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.ArrayList;
import org.hibernate.ScrollMode;
import org.hibernate.query.results.ResultSetMapping;
import org.hibernate.sql.exec.internal.StandardStatementCreator;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowTransformer;

/** Runs every select of a session factory, with the filters of whoever is acting at that moment. */
final class SelectGuard implements JdbcSelectExecutor {
  private static final StatementCreator SCROLLABLE =
      StandardStatementCreator.getStatementCreator(ScrollMode.SCROLL_INSENSITIVE);

  private final JdbcSelectExecutor standard;

  SelectGuard(JdbcSelectExecutor standard) {
    this.standard = standard;
  }

  @Override
  public <T, R> T executeQuery(
      JdbcSelect select,
      JdbcParameterBindings bindings,
      ExecutionContext context,
      RowTransformer<R> transformer,
      Class<R> resultType,
      StatementCreator statements,
      ResultsConsumer<T, R> consumer) {
    return executeQuery(
        select, bindings, context, transformer, resultType, -1, statements, consumer);
  }

  @Override
  public <T, R> T executeQuery(
      JdbcSelect select,
      JdbcParameterBindings bindings,
      ExecutionContext context,
      RowTransformer<R> transformer,
      Class<R> resultType,
      int estimate,
      StatementCreator statements,
      ResultsConsumer<T, R> consumer) {
    SessionGuard session = SessionGuard.of(context.getSession());
    Rehearsal rehearsal = session.rehearsal();
    if (rehearsal != null) {
      if (select instanceof GuardedSelect guarded) {
        new Execution<>(session, guarded.plan(), bindings, context).rehearse(rehearsal);
      } else {
        rehearsal.sql().add(select.getSqlString());
      }
      return noRows();
    }
    if (!(select instanceof GuardedSelect guarded)) {
      if (select.getJdbcValuesMappingProducer() instanceof ResultSetMapping) {
        session.refusals().requireUncheckedSql("native SQL", Hints.allowsUncheckedSql(context));
        session.reads().distrustAfterUncheckedRead();
      }
      return standard.executeQuery(
          select, bindings, context, transformer, resultType, estimate, statements, consumer);
    }
    Plan<JdbcSelect> plan = guarded.plan();
    if (plan.needsNoDecision()) {
      // Asking is how a session notices a change of thread or of policy.
      session.authority();
      return standard.executeQuery(
          plan.unfiltered(),
          bindings,
          context,
          transformer,
          resultType,
          estimate,
          expected(session, statements),
          consumer);
    }
    Execution<JdbcSelect> execution = new Execution<>(session, plan, bindings, context);
    execution.choose();
    FilterValues values = execution.bindings();
    ExecutionContext guardedContext =
        plan.slots().isEmpty() ? context : new GuardedContext(context, values);
    VerdictSelect judging = execution.withVerdict();
    if (judging != null) {
      try {
        return execution.finish(
            standard.executeQuery(
                judging,
                values,
                guardedContext,
                transformer,
                resultType,
                estimate,
                expected(session, SCROLLABLE),
                execution.reading(judging, consumer)));
      } catch (VerdictReader.TooLong tooLong) {
        // Probes decide instead.
      }
    }
    return execution.finish(
        standard.executeQuery(
            execution.probed(),
            values,
            guardedContext,
            transformer,
            resultType,
            estimate,
            expected(session, statements),
            consumer));
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // A rehearsal asks for a list.
  private static <T> T noRows() {
    return (T) new ArrayList<>();
  }

  private static StatementCreator expected(SessionGuard session, StatementCreator statements) {
    return (context, sql) -> {
      session.expectStatement(true);
      return statements.createStatement(context, sql);
    };
  }
}
