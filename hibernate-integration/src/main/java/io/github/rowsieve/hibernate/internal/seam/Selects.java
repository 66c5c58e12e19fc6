package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import org.hibernate.ScrollMode;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.query.spi.DelegatingQueryOptions;
import org.hibernate.query.spi.Limit;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;
import org.hibernate.sql.ast.spi.StandardSqlAstTranslatorFactory;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.internal.AbstractJdbcOperationQuery;
import org.hibernate.sql.exec.internal.BaseExecutionContext;
import org.hibernate.sql.exec.internal.JdbcOperationQuerySelect;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.hibernate.sql.exec.internal.JdbcSelectWithActions;
import org.hibernate.sql.exec.internal.StandardStatementCreator;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor.StatementCreator;
import org.hibernate.sql.results.spi.ListResultsConsumer;
import org.jspecify.annotations.Nullable;

/** Renders and runs statements past the guard. */
public final class Selects {
  public static final StatementCreator FORWARD_ONLY =
      StandardStatementCreator.getStatementCreator(null);
  public static final StatementCreator SCROLLABLE =
      StandardStatementCreator.getStatementCreator(ScrollMode.SCROLL_INSENSITIVE);

  private static final @Nullable Method ORIGINAL_LIMIT =
      HibernateVersion.since74(QueryOptions.class, "peekOriginalLimit");
  private static final @Nullable Method SCROLLS =
      HibernateVersion.since74(QueryOptions.class, "isScrollExecution");

  private static final PrivateField PRIMARY =
      PrivateField.of(JdbcSelectWithActions.class, "primaryOperation");
  private static final PrivateField SQL = PrivateField.of(AbstractJdbcOperationQuery.class, "sql");
  private static final PrivateField BINDERS =
      PrivateField.of(AbstractJdbcOperationQuery.class, "parameterBinders");

  private Selects() {}

  public static JdbcSelect render(
      SessionFactoryImplementor factory,
      SelectStatement statement,
      @Nullable JdbcParameterBindings bindings,
      QueryOptions options) {
    return FilterParameters.withLateBinders(
        translators(factory)
            .buildSelectTranslator(factory, statement)
            .translate(bindings, options));
  }

  public static JdbcOperationQueryMutation render(
      SessionFactoryImplementor factory,
      MutationStatement statement,
      JdbcParameterBindings bindings,
      QueryOptions options) {
    return FilterParameters.withLateBinders(
        translators(factory)
            .buildMutationTranslator(factory, statement)
            .translate(bindings, options));
  }

  private static SqlAstTranslatorFactory translators(SessionFactoryImplementor factory) {
    return Objects.requireNonNullElseGet(
        factory.getJdbcServices().getDialect().getSqlAstTranslatorFactory(),
        StandardSqlAstTranslatorFactory::new);
  }

  /** A select that is read like another, and has SQL of its own. */
  public static JdbcSelect withText(
      JdbcSelect select, String sql, List<JdbcParameterBinder> binders) {
    return new JdbcOperationQuerySelect(
        sql, binders, select.getJdbcValuesMappingProducer(), select.getAffectedTableNames());
  }

  /**
   * Changes the SQL of a statement that nobody shares yet, and leaves its paging and locking as
   * they are.
   */
  public static void setText(
      JdbcOperation rendered, String sql, List<JdbcParameterBinder> binders) {
    Object operation =
        rendered instanceof JdbcSelectWithActions
            ? requireNonNull(PRIMARY.get(rendered))
            : rendered;
    SQL.set(operation, sql);
    BINDERS.set(operation, binders);
  }

  /** Each row is one value, or an array of several. */
  public static List<Object> list(
      JdbcSelect select,
      JdbcParameterBindings bindings,
      SharedSessionContractImplementor session,
      QueryOptions options,
      StatementCreator statements) {
    ExecutionContext context =
        new BaseExecutionContext(session) {
          @Override
          public QueryOptions getQueryOptions() {
            return options;
          }
        };
    return JdbcSelectExecutorStandardImpl.INSTANCE.executeQuery(
        select,
        bindings,
        context,
        row -> row.length == 1 ? row[0] : row,
        null,
        statements,
        ListResultsConsumer.<Object>instance(ListResultsConsumer.UniqueSemantic.NONE));
  }

  /** The first and maximum result of a select whose SQL applies them. */
  public static Limit page(QueryOptions options) {
    Object limit =
        ORIGINAL_LIMIT == null ? options.getLimit() : Reflection.invoke(ORIGINAL_LIMIT, options);
    return limit == null ? Limit.NONE : (Limit) limit;
  }

  /** A copy of the options that a select's SQL depends on. Those of an execution have lost them. */
  @SuppressWarnings("removal") // The translator still asks for LockOptions.
  public static QueryOptions renderingOptions(QueryOptions options) {
    org.hibernate.LockOptions lock = options.getLockOptions().makeCopy();
    Limit limit = options.getLimit() == null ? null : options.getLimit().makeCopy();
    boolean scrolling = SCROLLS != null && Boolean.TRUE.equals(Reflection.invoke(SCROLLS, options));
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
}
