package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.access.Hints;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.BulkState;
import io.github.rowsieve.hibernate.internal.execution.JudgedRows;
import io.github.rowsieve.hibernate.internal.execution.StatementExecution;
import io.github.rowsieve.hibernate.internal.execution.StatementPlan;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.judge.StatelessInvalidation;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import java.sql.PreparedStatement;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;

/** Runs the SQL of bulk statements, with filters on whatever it reads beside its target. */
public final class MutationGuard implements JdbcMutationExecutor {
  private final JdbcMutationExecutor standard;

  public MutationGuard(JdbcMutationExecutor standard) {
    this.standard = standard;
  }

  @Override
  public int execute(
      JdbcOperationQueryMutation operation,
      JdbcParameterBindings bindings,
      Function<String, PreparedStatement> statements,
      BiConsumer<Integer, PreparedStatement> expectation,
      ExecutionContext context) {
    SessionAccess session = SessionAccess.of(context.getSession());
    if (session.guard().isActive()) {
      session.borrowed().refuse();
      StatelessInvalidation.of(session).beforeWrite(operation.getAffectedTableNames());
    }
    if (!(operation instanceof GuardedMutation mutation)) {
      session.refusals().requireUncheckedSql("native SQL", Hints.allowsUncheckedSql(context), true);
      ManagedRows.of(session).distrustManaged();
      return standard.execute(operation, bindings, statements, expectation, context);
    }
    if (session.author() != session.authority()) {
      return session.asAuthor(() -> execute(operation, bindings, statements, expectation, context));
    } else if (session.authority().isPrivileged()) {
      ManagedRows.of(session).distrustManaged();
      return standard.execute(mutation.target, bindings, statements, expectation, context);
    }
    FilteredUpdate filtered = FilteredUpdate.take(session);
    StatementPlan<JdbcOperationQueryMutation> plan =
        new StatementPlan<>(
            session.guard(),
            mutation.tree,
            mutation.target,
            mutation.options,
            List.of(),
            (copy, values, options, tables, finishing) -> {
              JdbcOperationQueryMutation rendered =
                  Selects.render(
                      session.guard().factory(), (MutationStatement) copy, values, options);
              finishing.accept(rendered);
              return rendered;
            });
    StatementExecution<JdbcOperationQueryMutation> execution =
        new StatementExecution<>(session, plan, bindings, context);
    return CommitCheck.of(session)
        .bulkCall(
            () -> {
              IntSupplier run =
                  () ->
                      standard.execute(
                          execution.prepare(),
                          execution.bindings(),
                          byKeys(session, statements),
                          expectation,
                          context);
              if (filtered != null) {
                return filtered.execute(
                    mutation.tree,
                    plan,
                    execution,
                    context,
                    sql ->
                        standard.execute(
                            sql, execution.bindings(), statements, expectation, context));
              }
              ConflictUpdate upsert = ConflictUpdate.of(mutation.tree, session);
              if (upsert != null) {
                return upsert.run(execution, context);
              }
              BulkInsert insert = BulkInsert.of(mutation.tree, session);
              return insert == null
                  ? run.getAsInt()
                  : insert.runInOneTable(execution::prepare, execution.bindings(), context, run);
            });
  }

  private static Function<String, PreparedStatement> byKeys(
      SessionAccess session, Function<String, PreparedStatement> statements) {
    MySqlLocks mySql = session.guard().rows().mySqlLocks();
    JudgedRows rows = BulkState.of(session).judgedRows();
    return mySql == null || rows == null || rows.alias().isEmpty()
        ? statements
        : sql -> statements.apply(mySql.change(sql, rows.alias(), session.session()));
  }
}
