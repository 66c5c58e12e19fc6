package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.bulk.BulkInsert;
import io.github.rowsieve.hibernate.internal.bulk.JudgedRows;
import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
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
final class MutationGuard implements JdbcMutationExecutor {
  private final JdbcMutationExecutor standard;

  MutationGuard(JdbcMutationExecutor standard) {
    this.standard = standard;
  }

  @Override
  public int execute(
      JdbcOperationQueryMutation operation,
      JdbcParameterBindings bindings,
      Function<String, PreparedStatement> statements,
      BiConsumer<Integer, PreparedStatement> expectation,
      ExecutionContext context) {
    SessionGuard session = SessionGuard.of(context.getSession());
    if (session.guard().isActive()) {
      session.loan().refuse();
      session.invalidation().beforeWrite(operation.getAffectedTableNames());
    }
    if (!(operation instanceof GuardedMutation mutation)) {
      session.refusals().requireUncheckedSql("native SQL", Hints.allowsUncheckedSql(context));
      session.reads().distrustManaged();
      return standard.execute(operation, bindings, statements, expectation, context);
    }
    if (session.authority().isPrivileged()) {
      session.reads().distrustManaged();
      return standard.execute(mutation.plain(), bindings, statements, expectation, context);
    }
    Plan<JdbcOperationQueryMutation> plan =
        new Plan<>(
            session.guard(),
            mutation.tree(),
            mutation.plain(),
            mutation.options(),
            List.of(),
            (copy, values, options, tables) ->
                SqlTrees.translators(session.guard().factory())
                    .buildMutationTranslator(session.guard().factory(), (MutationStatement) copy)
                    .translate(values, options));
    Execution<JdbcOperationQueryMutation> execution =
        new Execution<>(session, plan, bindings, context);
    return session
        .writes()
        .failingCall(
            () -> {
              IntSupplier run =
                  () ->
                      standard.execute(
                          execution.prepare(),
                          execution.bindings(),
                          byKeys(session, statements),
                          expectation,
                          context);
              BulkInsert insert = BulkInsert.of(mutation.tree(), session);
              return insert == null
                  ? run.getAsInt()
                  : insert.runInOneTable(execution::prepare, execution.bindings(), context, run);
            });
  }

  private static Function<String, PreparedStatement> byKeys(
      SessionGuard session, Function<String, PreparedStatement> statements) {
    MySqlLocks mySql = session.guard().rows().mySqlLocks();
    JudgedRows rows = session.bulk().judgedRows();
    return mySql == null || rows == null || rows.alias().isEmpty()
        ? statements
        : sql -> statements.apply(mySql.change(sql, rows.alias(), session.session()));
  }
}
