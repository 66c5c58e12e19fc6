package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.Rehearsal;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.hibernate.ScrollMode;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.results.ResultSetMapping;
import org.hibernate.sql.exec.internal.StandardStatementCreator;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor.StatementCreator;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowTransformer;

/** Runs every select of a session factory, with the filters of whoever is acting at that moment. */
final class SelectGuard implements JdbcSelectExecutor {
  private static final StatementCreator SCROLLABLE =
      StandardStatementCreator.getStatementCreator(ScrollMode.SCROLL_INSENSITIVE);

  private static final int MAX_LOCK_ATTEMPTS = 5;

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
      boolean isNative = select.getJdbcValuesMappingProducer() instanceof ResultSetMapping;
      if (isNative) {
        session.refusals().requireUncheckedSql("native SQL", Hints.allowsUncheckedSql(context));
        session.reads().distrustAfterUncheckedRead();
      }
      T result =
          standard.executeQuery(
              select, bindings, context, transformer, resultType, estimate, statements, consumer);
      if (!isNative
          && resultType == Object[].class
          && result instanceof List<?> rows
          && session.guard().isActive()) {
        judgeLockedAfterwards(session, select, rows);
      }
      return result;
    }
    Plan<JdbcSelect> plan = guarded.plan();
    // Asking is also how a session notices a change of thread or of policy.
    session.authority();
    // A stream outlasts the scopes that are open now.
    boolean veils = context.isScrollResult() || session.reads().holdsRowsOfOthers();
    if (plan.needsNoDecision()) {
      return standard.executeQuery(
          guarded.takingCare(plan.unfiltered(), Set.of(), veils),
          bindings,
          context,
          transformer,
          resultType,
          estimate,
          GuardedStatements.of(session, plan, statements),
          consumer);
    }
    Execution<JdbcSelect> execution = new Execution<>(session, plan, bindings, context);
    execution.choose();
    ExecutionContext guardedContext =
        plan.slots().isEmpty() ? context : new GuardedContext(context, execution.bindings());
    Run<T, R> run =
        (sql, creator, reader) ->
            execution.finish(
                standard.executeQuery(
                    guarded.takingCare(sql, execution.shortenedCollections(), veils),
                    execution.bindings(),
                    guardedContext,
                    transformer,
                    resultType,
                    estimate,
                    GuardedStatements.of(session, plan, creator),
                    reader));
    VerdictSelect judging = execution.withVerdict();
    if (judging != null) {
      try {
        return run.run(judging, SCROLLABLE, execution.reading(judging, consumer));
      } catch (VerdictReader.TooLong tooLong) {
        // Probes decide instead.
      }
    }
    ResultsConsumer<T, R> locked = execution.judgingLocked(consumer);
    if (locked == null) {
      return run.run(execution.probed(), statements, consumer);
    }
    for (int attempt = 1; ; attempt++) {
      try {
        return run.run(execution.probed(), SCROLLABLE, locked);
      } catch (LockedKeys.Changed changed) {
        // The next attempt sees that row as forbidden from the start.
        if (attempt == MAX_LOCK_ATTEMPTS) {
          throw execution.refusal(changed.slot);
        }
      }
    }
  }

  private interface Run<T, R> {
    T run(JdbcSelect select, StatementCreator statements, ResultsConsumer<T, R> consumer);
  }

  /**
   * Where a query can have no lock clause, Hibernate locks its rows afterwards, past the guard, and
   * copies their newest values into the objects. Each such row starts with its id.
   */
  private static void judgeLockedAfterwards(SessionGuard session, JdbcSelect select, List<?> rows) {
    Model model = session.guard().model();
    for (String table : select.getAffectedTableNames()) {
      for (EntityInfo entity : session.guard().tables().rowsIn(table)) {
        EntityPersister persister = model.persister(entity);
        // A join table has the ids of either side, and the other side's row is not being loaded.
        PersistenceContext context = session.session().getPersistenceContextInternal();
        List<Object> ids =
            rows.stream()
                .map(row -> ((Object[]) row)[0])
                .filter(Model.idType(persister)::isInstance)
                .filter(
                    id ->
                        context.getEntity(session.session().generateEntityKey(id, persister))
                            != null)
                .toList();
        session.reads().requireStillReadable(persister, ids);
      }
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // A rehearsal asks for a list.
  private static <T> T noRows() {
    return (T) new ArrayList<>();
  }
}
