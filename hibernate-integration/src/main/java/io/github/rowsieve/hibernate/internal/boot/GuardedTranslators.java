package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.bulk.GuardedMutation;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.query.GuardedSelect;
import io.github.rowsieve.hibernate.internal.tree.SubclassJoins;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.SqlAstTranslatorFactory;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.model.ast.TableMutation;
import org.hibernate.sql.model.jdbc.JdbcMutationOperation;

/** Wraps each statement that Hibernate translates, so that the executors can guard it. */
record GuardedTranslators(SqlAstTranslatorFactory standard) implements SqlAstTranslatorFactory {
  @Override
  public SqlAstTranslator<JdbcSelect> buildSelectTranslator(
      SessionFactoryImplementor factory, SelectStatement statement) {
    prepare(factory, statement);
    SqlAstTranslator<JdbcSelect> translator = standard.buildSelectTranslator(factory, statement);
    Guard guard = Guard.of(factory);
    return guard.isActive() ? GuardedSelect.translator(guard, statement, translator) : translator;
  }

  @Override
  public SqlAstTranslator<? extends JdbcOperationQueryMutation> buildMutationTranslator(
      SessionFactoryImplementor factory, MutationStatement statement) {
    prepare(factory, statement);
    SqlAstTranslator<? extends JdbcOperationQueryMutation> translator =
        standard.buildMutationTranslator(factory, statement);
    return Guard.of(factory).isActive()
        ? GuardedMutation.translator(statement, translator)
        : translator;
  }

  /** These write single rows, which the write checks cover. */
  @Override
  public <O extends JdbcMutationOperation> SqlAstTranslator<O> buildModelMutationTranslator(
      TableMutation<O> mutation, SessionFactoryImplementor factory) {
    return standard.buildModelMutationTranslator(mutation, factory);
  }

  private static void prepare(SessionFactoryImplementor factory, Statement statement) {
    if (Guard.of(factory).guardsJoinedHierarchy()) {
      SubclassJoins.keepToOwnClass(statement);
    }
  }
}
