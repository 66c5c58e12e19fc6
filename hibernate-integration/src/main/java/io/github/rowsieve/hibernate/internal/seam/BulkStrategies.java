package io.github.rowsieve.hibernate.internal.seam;

import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.hibernate.engine.jdbc.connections.spi.JdbcConnectionAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.internal.SimpleNonSelectQueryPlan;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandler;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandlerBuildResult;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableInsertStrategy;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.hibernate.query.sqm.tree.SqmDeleteOrUpdateStatement;
import org.hibernate.query.sqm.tree.insert.SqmInsertStatement;
import org.hibernate.query.sqm.tree.insert.SqmInsertValuesStatement;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/**
 * Hands whole bulk statements over, which may be several in SQL. Hibernate has a hook for that only
 * in the strategies of an entity with several tables, so a persister claims one in any case.
 */
public final class BulkStrategies {
  private static final ThreadLocal<Boolean> TRANSLATING = ThreadLocal.withInitial(() -> false);

  private BulkStrategies() {}

  /** Runs a translation to a SQL tree, which takes a strategy as a sign of several tables. */
  static <T> T translating(Supplier<T> translation) {
    boolean before = TRANSLATING.get();
    TRANSLATING.set(true);
    try {
      return translation.get();
    } finally {
      TRANSLATING.set(before);
    }
  }

  public static boolean isTranslating() {
    return TRANSLATING.get();
  }

  /** Runs an insert that takes several statements. */
  public interface InsertRunner {
    int run(
        SqmInsertStatement<?> statement,
        SharedSessionContractImplementor session,
        IntSupplier standard);
  }

  /** For updates and deletes. Takes the entity's real strategy, if it has one. */
  public static SqmMultiTableMutationStrategy changing(
      EntityPersister entity,
      @Nullable SqmMultiTableMutationStrategy standard,
      ToIntFunction<BulkStatement> runner) {
    return new SqmMultiTableMutationStrategy() {
      @Override
      public MultiTableHandlerBuildResult buildHandler(
          SqmDeleteOrUpdateStatement<?> statement,
          DomainParameterXref parameters,
          DomainQueryExecutionContext unused) {
        return handler(
            context ->
                runner.applyAsInt(
                    new BulkStatement(entity, statement, parameters, standard, context)));
      }

      @Override
      public void release(SessionFactoryImplementor factory, JdbcConnectionAccess connections) {
        if (standard != null) {
          standard.release(factory, connections);
        }
      }
    };
  }

  /**
   * For inserts. The claimed strategy makes Hibernate send an insert of values into one table this
   * way too, so that gets its usual plan back.
   */
  public static SqmMultiTableInsertStrategy inserting(
      EntityPersister entity, SqmMultiTableInsertStrategy standard, InsertRunner runner) {
    Forwarding.Replacement buildHandler =
        (arguments, original) -> {
          SqmInsertStatement<?> statement = (SqmInsertStatement<?>) arguments[0];
          DomainParameterXref parameters = (DomainParameterXref) arguments[1];
          if (!entity.hasMultipleTables()
              && statement instanceof SqmInsertValuesStatement<?> values
              && (values.getValuesList().size() == 1
                  || entity
                      .getFactory()
                      .getJdbcServices()
                      .getDialect()
                      .supportsValuesListForInsert())) {
            return handler(new SimpleNonSelectQueryPlan(statement, parameters)::executeUpdate);
          }
          return handler(
              context ->
                  runner.run(
                      statement,
                      context.getSession(),
                      () -> {
                        MultiTableHandlerBuildResult built =
                            standard.buildHandler(statement, parameters, context);
                        return built
                            .multiTableHandler()
                            .execute(built.firstJdbcParameterBindings(), context);
                      }));
        };
    return Forwarding.wrap(
        SqmMultiTableInsertStrategy.class, standard, Map.of("buildHandler", buildHandler));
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
            return execution.applyAsInt(context);
          }
        },
        JdbcParameterBindings.NO_BINDINGS);
  }
}
