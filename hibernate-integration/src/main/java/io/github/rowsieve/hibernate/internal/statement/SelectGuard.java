package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import org.hibernate.query.results.ResultSetMapping;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowTransformer;

/** Runs every select of a session factory, with the filters of whoever is acting at that moment. */
final class SelectGuard implements JdbcSelectExecutor {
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
    if (!(select instanceof GuardedSelect guarded)) {
      if (select.getJdbcValuesMappingProducer() instanceof ResultSetMapping) {
        session.refusals().requireUncheckedSql("native SQL", Hints.allowsUncheckedSql(context));
        session.reads().distrustAfterUncheckedRead();
      }
      return standard.executeQuery(
          select, bindings, context, transformer, resultType, estimate, statements, consumer);
    }
    Execution<JdbcSelect> execution = new Execution<>(session, guarded.plan(), bindings, context);
    JdbcSelect chosen = execution.prepare();
    StatementCreator expected =
        (statementContext, sql) -> {
          session.expectStatement(true);
          return statements.createStatement(statementContext, sql);
        };
    T result =
        standard.executeQuery(
            chosen,
            execution.bindings(),
            guarded.plan().slots().isEmpty()
                ? context
                : new GuardedContext(context, execution.bindings()),
            transformer,
            resultType,
            estimate,
            expected,
            consumer);
    execution.finish();
    return result;
  }
}
