package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import java.sql.PreparedStatement;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.hibernate.metamodel.mapping.SoftDeleteMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.delete.DeleteStatement;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.ast.tree.update.UpdateStatement;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;

/**
 * Runs bulk inserts, updates and deletes. They are not checked row by row, so one that touches a
 * protected table needs rights that carry no rule.
 */
final class BulkGuard implements JdbcMutationExecutor {
  private static final String CONSTRUCT = "a bulk statement";

  private final JdbcMutationExecutor standard;

  BulkGuard(JdbcMutationExecutor standard) {
    this.standard = standard;
  }

  /** A translated bulk statement with its tree. */
  record Mutation(MutationStatement tree, JdbcOperationQueryMutation plain)
      implements JdbcOperationQueryMutation {
    @Override
    public String getSqlString() {
      return plain.getSqlString();
    }

    @Override
    public Set<String> getAffectedTableNames() {
      return plain.getAffectedTableNames();
    }

    @Override
    public List<JdbcParameterBinder> getParameterBinders() {
      return plain.getParameterBinders();
    }

    @Override
    public boolean dependsOnParameterBindings() {
      return plain.dependsOnParameterBindings();
    }

    @Override
    public boolean isCompatibleWith(JdbcParameterBindings bindings, QueryOptions options) {
      return plain.isCompatibleWith(bindings, options);
    }

    @Override
    @SuppressWarnings("removal")
    public Map<JdbcParameter, JdbcParameterBinding> getAppliedParameters() {
      return plain.getAppliedParameters();
    }
  }

  @Override
  public int execute(
      JdbcOperationQueryMutation operation,
      JdbcParameterBindings bindings,
      Function<String, PreparedStatement> statements,
      BiConsumer<Integer, PreparedStatement> expectation,
      ExecutionContext context) {
    SessionGuard session = SessionGuard.of(context.getSession());
    if (operation instanceof Mutation mutation) {
      check(
          session,
          List.of(mutation.tree()),
          new SqlText(mutation.getSqlString()).tablesBeside(List.of()));
      return standard.execute(mutation.plain(), bindings, statements, expectation, context);
    }
    session.requireUncheckedSql("native SQL", Hints.allowsUncheckedSql(context));
    session.reads().distrustManaged();
    return standard.execute(operation, bindings, statements, expectation, context);
  }

  /** A refusal dooms the transaction, since one HQL statement may be several in SQL. */
  static void check(SessionGuard session, List<MutationStatement> writes, Set<String> tables) {
    Authority authority = session.authority();
    Guard guard = session.guard();
    session.reads().distrustManaged();
    if (authority.isPrivileged()) {
      return;
    }
    Set<Need> needs = new LinkedHashSet<>();
    for (MutationStatement write : writes) {
      String target = write.getTargetTable().getTableExpression();
      guard
          .tables()
          .changedThrough(target)
          .forEach(
              entity ->
                  rights(write, guard.model().persister(entity))
                      .forEach(right -> needs.add(Need.of(entity, right))));
      if (write instanceof DeleteStatement) {
        guard
            .tables()
            .storedIn(target)
            .forEach(entity -> needs.addAll(guard.tables().cascadeNeeds(entity)));
      }
    }
    tables.forEach(
        table ->
            guard
                .tables()
                .exposedBy(table)
                .forEach(entity -> needs.add(guard.model().wholeObject(entity))));
    session
        .writes()
        .failing(
            () -> needs.forEach(need -> session.requireUnrestricted(CONSTRUCT, need, authority)));
  }

  private static List<Right> rights(MutationStatement write, EntityPersister entity) {
    if (write instanceof InsertSelectStatement insert) {
      return insert.getConflictClause() == null
          ? List.of(Right.INSERT)
          : List.of(Right.INSERT, Right.UPDATE);
    } else if (write instanceof UpdateStatement update) {
      SoftDeleteMapping softDelete = entity.getSoftDeleteMapping();
      boolean deletes =
          softDelete != null
              && update.getAssignments().stream()
                  .flatMap(assignment -> assignment.getAssignable().getColumnReferences().stream())
                  .anyMatch(
                      column -> column.getColumnExpression().equals(softDelete.getColumnName()));
      return List.of(deletes ? Right.DELETE : Right.UPDATE);
    }
    return List.of(Right.DELETE);
  }
}
