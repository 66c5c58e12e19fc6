package io.github.rowsieve.hibernate.internal.query;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.Hints;
import io.github.rowsieve.hibernate.internal.access.RecentLoads;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.DryRun;
import io.github.rowsieve.hibernate.internal.execution.FollowOnSelects;
import io.github.rowsieve.hibernate.internal.execution.LockingStatements;
import io.github.rowsieve.hibernate.internal.execution.StatementExecution;
import io.github.rowsieve.hibernate.internal.execution.StatementPlan;
import io.github.rowsieve.hibernate.internal.judge.ComputedValues;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.mask.WithheldValues;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.ForwardingSelect;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.NativeReads;
import io.github.rowsieve.hibernate.internal.verdict.LockedKeys;
import io.github.rowsieve.hibernate.internal.verdict.VerdictReader;
import io.github.rowsieve.hibernate.internal.verdict.VerdictSelect;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.results.ResultSetMapping;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor.StatementCreator;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowTransformer;

/** Runs every select of a session factory, with the filters of whoever is acting at that moment. */
public final class SelectGuard implements JdbcSelectExecutor {

  private static final int MAX_LOCK_ATTEMPTS = 5;

  private final JdbcSelectExecutor standard;

  public SelectGuard(JdbcSelectExecutor standard) {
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
    SessionAccess session = SessionAccess.of(context.getSession());
    boolean finished = false;
    try {
      T result =
          run(
              session,
              select,
              bindings,
              context,
              transformer,
              resultType,
              estimate,
              statements,
              consumer);
      finished = !context.isScrollResult();
      return result;
    } finally {
      // A load that fails leaves objects in the session of which no event tells.
      RecentLoads recent = session.recentLoads();
      if (!finished && recent != null) {
        recent.missSome();
      }
    }
  }

  private <T, R> T run(
      SessionAccess session,
      JdbcSelect select,
      JdbcParameterBindings bindings,
      ExecutionContext context,
      RowTransformer<R> transformer,
      Class<R> resultType,
      int estimate,
      StatementCreator statements,
      ResultsConsumer<T, R> consumer) {
    GuardedSelect guarded = (GuardedSelect) ForwardingSelect.carriedBy(select);
    DryRun dryRun = DryRun.in(session);
    if (dryRun != null) {
      if (guarded != null) {
        new StatementExecution<>(session, guarded.plan(), bindings, context).dryRun(dryRun);
      } else {
        dryRun.sql().add(select.getSqlString());
      }
      return noRows();
    }
    if (guarded == null) {
      RecentLoads recent = session.recentLoads();
      if (recent != null) {
        recent.missSome();
      }
      boolean isNative = select.getJdbcValuesMappingProducer() instanceof ResultSetMapping;
      if (isNative) {
        session
            .refusals()
            .requireUncheckedSql(
                "native SQL",
                Hints.allowsUncheckedSql(context),
                session.author() != session.authority()
                    && !NativeReads.onlyReads(
                        select.getSqlString(), context.getSession().getDialect()));
        ManagedRows.of(session).distrustAfterUncheckedRead();
      }
      T result =
          standard.executeQuery(
              select,
              isNative || !session.guard().isActive()
                  ? bindings
                  : FollowOnSelects.filter(session, select, bindings),
              context,
              transformer,
              resultType,
              estimate,
              statements,
              consumer);
      if (!isNative
          && resultType == Object[].class
          && result instanceof List<?> rows
          && session.guard().isActive()) {
        judgeLockedAfterwards(session, select, rows);
      }
      return result;
    }
    StatementPlan<JdbcSelect> plan = guarded.plan();
    boolean bookkeeping = BookkeepingInterceptor.isAnnounced(session, plan);
    if (bookkeeping && !plan.readsEntities()) {
      return standard.executeQuery(
          guarded.plain(),
          bindings,
          context,
          transformer,
          resultType,
          estimate,
          statements,
          consumer);
    }
    // Asking is also how a session notices a change of thread or of policy.
    session.authority();
    ComputedValues.refresh(session);
    // A stream outlasts the scopes that are open now.
    boolean checksManaged = context.isScrollResult() || ManagedRows.of(session).holdsRowsOfOthers();
    boolean notesLoads = context.isScrollResult() || session.recentLoads() != null;
    if (plan.needsNoDecision()) {
      return standard.executeQuery(
          guarded.withReaders(plan.unfiltered(), Map.of(), checksManaged, notesLoads),
          bindings,
          context,
          transformer,
          resultType,
          estimate,
          LockingStatements.of(session, plan, statements),
          consumer);
    }
    StatementExecution<JdbcSelect> execution =
        new StatementExecution<>(session, plan, bindings, context);
    if (bookkeeping) {
      execution.leaveRootUnfiltered();
    }
    execution.choose();
    ExecutionContext guardedContext = GuardedContext.of(context, execution.bindings());
    Run<T, R> run =
        (sql, creator, reader) ->
            execution.finish(
                standard.executeQuery(
                    guarded.withReaders(
                        sql, execution.shortenedCollections(), checksManaged, notesLoads),
                    execution.bindings(),
                    guardedContext,
                    transformer,
                    resultType,
                    estimate,
                    LockingStatements.of(session, plan, creator),
                    reader));
    VerdictSelect judging = execution.withVerdict();
    if (judging != null) {
      try {
        return run.run(judging.select(), Selects.SCROLLABLE, execution.reading(judging, consumer));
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
        return run.run(execution.probed(), Selects.SCROLLABLE, locked);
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
  private static void judgeLockedAfterwards(
      SessionAccess session, JdbcSelect select, List<?> rows) {
    Model model = session.guard().model();
    for (String table : select.getAffectedTableNames()) {
      for (EntityInfo entity : session.guard().tables().rowsIn(table)) {
        EntityPersister persister = model.persister(entity);
        // A join table has the ids of either side, and the other side's row is not being loaded.
        PersistenceContext context = session.session().getPersistenceContextInternal();
        List<Object> ids =
            rows.stream()
                .flatMap(row -> Stream.of((Object[]) row).limit(1))
                .filter(Model.idType(persister)::isInstance)
                .filter(
                    id ->
                        context.getEntity(session.session().generateEntityKey(id, persister))
                            != null)
                .toList();
        ManagedRows.of(session).requireStillReadable(persister, ids);
        ids.forEach(
            id ->
                WithheldValues.noteReread(
                    requireNonNull(
                        context.getEntity(session.session().generateEntityKey(id, persister))),
                    session));
      }
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // A dry run asks for a list.
  private static <T> T noRows() {
    return (T) new ArrayList<>();
  }
}
