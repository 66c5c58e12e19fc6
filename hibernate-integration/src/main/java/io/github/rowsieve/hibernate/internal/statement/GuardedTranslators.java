package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.Forwarding;
import io.github.rowsieve.hibernate.internal.session.Guard;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.model.ast.TableMutation;
import org.hibernate.sql.model.jdbc.JdbcMutationOperation;

/** Wraps each statement that Hibernate translates, so that the executors can guard it. */
final class GuardedTranslators implements SqlAstTranslatorFactory {
  /**
   * Hibernate's own bookkeeping: the state to compare a detached object with, the values that the
   * database generated for a write just checked, and the class for a proxy. No row is handed out.
   */
  private static final Set<String> BOOKKEEPERS =
      Set.of(
          "org.hibernate.loader.ast.internal.DatabaseSnapshotExecutor",
          "org.hibernate.loader.ast.internal.EntityConcreteTypeLoader",
          "org.hibernate.metamodel.mapping.internal.GeneratedValuesProcessor");

  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private final SqlAstTranslatorFactory standard;

  GuardedTranslators(SqlAstTranslatorFactory standard) {
    this.standard = standard;
  }

  @Override
  @SuppressWarnings("unchecked") // The wrapper returns the translator's own kind of result.
  public SqlAstTranslator<JdbcSelect> buildSelectTranslator(
      SessionFactoryImplementor factory, SelectStatement statement) {
    SqlAstTranslator<JdbcSelect> translator = standard.buildSelectTranslator(factory, statement);
    Guard guard = Guard.of(factory);
    if (!guard.isActive()
        || (!(statement instanceof QueryStatement)
            && BOOKKEEPERS.contains(STACK.getCallerClass().getName()))) {
      return translator;
    }
    SelectStatement unrendered =
        statement instanceof QueryStatement query && query.isChangedByRendering()
            ? TreeCopy.of(statement)
            : statement;
    return Forwarding.wrap(
        SqlAstTranslator.class,
        translator,
        Map.of(
            "translate",
            (arguments, original) ->
                new GuardedSelect(
                    guard,
                    unrendered,
                    (JdbcSelect) requireNonNull(original.get()),
                    (QueryOptions) arguments[1])));
  }

  @Override
  @SuppressWarnings("unchecked") // As above.
  public SqlAstTranslator<? extends JdbcOperationQueryMutation> buildMutationTranslator(
      SessionFactoryImplementor factory, MutationStatement statement) {
    SqlAstTranslator<? extends JdbcOperationQueryMutation> translator =
        standard.buildMutationTranslator(factory, statement);
    if (!Guard.of(factory).isActive()) {
      return translator;
    }
    return Forwarding.wrap(
        SqlAstTranslator.class,
        translator,
        Map.of(
            "translate",
            (arguments, original) ->
                new GuardedMutation(
                    statement,
                    (JdbcOperationQueryMutation) requireNonNull(original.get()),
                    (QueryOptions) arguments[1])));
  }

  /** These write single rows, which the write checks cover. */
  @Override
  public <O extends JdbcMutationOperation> SqlAstTranslator<O> buildModelMutationTranslator(
      TableMutation<O> mutation, SessionFactoryImplementor factory) {
    return standard.buildModelMutationTranslator(mutation, factory);
  }
}
