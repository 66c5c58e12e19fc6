package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.model.Forwarding;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.ToIntFunction;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandler;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandlerBuildResult;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableInsertStrategy;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.hibernate.query.sqm.tree.insert.SqmInsertStatement;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/**
 * Takes over whole bulk statements, which may be several in SQL. Hibernate hands one to a strategy
 * only if the entity has several tables, so its persister claims a strategy in any case.
 */
public final class BulkInterceptor {
  private static final Set<String> PLANNERS =
      Set.of("buildUpdateQueryPlan", "buildConcreteDeleteQueryPlan");
  private static final int FRAMES_TO_CALLER = 4;

  private BulkInterceptor() {}

  /** Other callers ask in order to learn whether there are several tables, and get the truth. */
  public static @Nullable SqmMultiTableMutationStrategy getSqmMultiTableMutationStrategy(
      @This EntityPersister entity,
      @SuperCall Callable<@Nullable SqmMultiTableMutationStrategy> own)
      throws Exception {
    SqmMultiTableMutationStrategy standard = own.call();
    boolean planning =
        StackWalker.getInstance()
            .walk(
                frames ->
                    frames
                        .limit(FRAMES_TO_CALLER)
                        .anyMatch(frame -> PLANNERS.contains(frame.getMethodName())));
    if (!planning || !Guard.of(entity.getFactory()).watches(entity)) {
      return standard;
    }
    return (statement, xref, unused) ->
        handler(context -> new BulkChange(entity, statement, xref, standard, context).run());
  }

  public static @Nullable SqmMultiTableInsertStrategy getSqmMultiTableInsertStrategy(
      @This EntityPersister entity, @SuperCall Callable<@Nullable SqmMultiTableInsertStrategy> own)
      throws Exception {
    SqmMultiTableInsertStrategy standard = own.call();
    if (standard == null || !Guard.of(entity.getFactory()).guards(entity)) {
      return standard;
    }
    return Forwarding.wrap(
        SqmMultiTableInsertStrategy.class,
        standard,
        Map.of(
            "buildHandler",
            (arguments, original) ->
                handler(
                    context -> {
                      SqmInsertStatement<?> statement = (SqmInsertStatement<?>) arguments[0];
                      boolean updates =
                          statement.getConflictClause() != null
                              && statement.getConflictClause().getConflictAction() != null;
                      return new BulkInsert(SessionGuard.of(context.getSession()), entity, updates)
                          .runComparing(
                              () -> {
                                MultiTableHandlerBuildResult built =
                                    standard.buildHandler(
                                        statement, (DomainParameterXref) arguments[1], context);
                                return built
                                    .multiTableHandler()
                                    .execute(built.firstJdbcParameterBindings(), context);
                              });
                    })));
  }

  /** A handler that starts afresh on each execution, since the user may differ. */
  private static MultiTableHandlerBuildResult handler(
      ToIntFunction<DomainQueryExecutionContext> execution) {
    return new MultiTableHandlerBuildResult(
        new MultiTableHandler() {
          @Override
          public JdbcParameterBindings createJdbcParameterBindings(
              DomainQueryExecutionContext context) {
            return JdbcParameterBindings.NO_BINDINGS;
          }

          @Override
          public boolean dependsOnParameterBindings() {
            return false;
          }

          @Override
          public boolean isCompatibleWith(JdbcParameterBindings bindings, QueryOptions options) {
            return true;
          }

          @Override
          public int execute(JdbcParameterBindings bindings, DomainQueryExecutionContext context) {
            return SessionGuard.of(context.getSession())
                .writes()
                .failingCall(() -> execution.applyAsInt(context));
          }
        },
        JdbcParameterBindings.NO_BINDINGS);
  }
}
