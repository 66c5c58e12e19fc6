package io.github.rowsieve.hibernate.internal.bulk;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.BulkState;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.seam.InsertTargets;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/** One bulk insert into a protected entity. Its rows are checked once they are written. */
public final class BulkInsert {
  private final SessionAccess session;
  private final Guard guard;
  private final EntityPersister entity;
  private final Authority authority;
  private final Need need;
  private final RowQueries.Test rule;
  private boolean mayConflict;

  BulkInsert(SessionAccess session, EntityPersister entity, boolean updatesOnConflict) {
    this.session = session;
    this.guard = session.guard();
    this.entity = entity;
    this.authority = session.authority();
    this.need = Need.of(guard.model().entity(entity), Right.INSERT);
    session.refusals().requireGrant(need, authority);
    if (updatesOnConflict) {
      // This is no statement that ConflictUpdate can guard.
      Stream.of(guard.wholeObject(entity), Need.of(need.entity(), Right.UPDATE))
          .forEach(
              other ->
                  session
                      .refusals()
                      .requireUnrestricted(
                          Denial.UNSUPPORTED,
                          "'on conflict do update' in several statements, or on this database",
                          other,
                          authority));
    }
    this.rule = session.test(authority, need);
    if (!rule.passesAll()) {
      session.refusals().requireTransaction(need, authority);
    }
  }

  /**
   * Returns null unless the statement is a whole insert into a protected entity, not yet checked.
   */
  public static @Nullable BulkInsert of(MutationStatement statement, SessionAccess session) {
    if (BulkState.of(session).isTargetChecked()
        || !(statement instanceof InsertSelectStatement insert)) {
      return null;
    }
    EntityPersister entity = InsertTargets.of(insert, session.guard().factory());
    if (entity == null || !session.guard().guards(entity.getRootEntityDescriptor())) {
      return null;
    }
    BulkInsert checked =
        new BulkInsert(
            session,
            entity,
            insert.getConflictClause() != null && insert.getConflictClause().isDoUpdate());
    checked.mayConflict = insert.getConflictClause() != null;
    return checked;
  }

  /**
   * Where it can, this has the database return the new ids. {@code plain} runs the statement as it
   * is.
   */
  public int runInOneTable(
      Supplier<JdbcOperationQueryMutation> statement,
      JdbcParameterBindings bindings,
      ExecutionContext context,
      IntSupplier plain) {
    if (rule.passesAll()
        || mayConflict
        || !ReturningInsert.worksOn(session.session().getDialect())) {
      return runComparing(plain);
    }
    return BulkState.of(session)
        .withTargetChecked(
            () -> {
              JdbcOperationQueryMutation operation = statement.get();
              flush(operation.getAffectedTableNames());
              List<Object> ids =
                  new ReturningInsert(entity, bindings, context).run(operation, null).ids();
              if (guard
                      .rows()
                      .passing(session.session(), entity, ids, rule, RowQueries.Rows.STORED)
                      .size()
                  < ids.size()) {
                throw WrittenRows.of(session).denial(need, authority);
              }
              return ids.size();
            });
  }

  /** With no ids to go by: no row may fail the rule afterwards that did not fail it before. */
  int runComparing(IntSupplier statement) {
    if (rule.passesAll()) {
      return BulkState.of(session).withTargetChecked(statement);
    }
    flush(Set.copyOf(List.of(entity.getPropertySpaces())));
    List<Object> before = guard.rows().wholeTables().allFailing(session.session(), entity, rule);
    int inserted = BulkState.of(session).withTargetChecked(statement);
    if (!Ids.without(
            entity, guard.rows().wholeTables().allFailing(session.session(), entity, rule), before)
        .isEmpty()) {
      throw WrittenRows.of(session).denial(need, authority);
    }
    return inserted;
  }

  private void flush(Set<String> tables) {
    Set<String> all = new HashSet<>(tables);
    all.addAll(requireNonNull(guard.filter(need, authority)).tablesToFlush());
    session.session().autoFlushIfRequired(all);
  }
}
