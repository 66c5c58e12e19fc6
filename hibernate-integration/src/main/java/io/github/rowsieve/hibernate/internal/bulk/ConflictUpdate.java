package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.BulkState;
import io.github.rowsieve.hibernate.internal.execution.StatementExecution;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.seam.InsertTargets;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import io.github.rowsieve.internal.policy.Need;
import java.sql.Connection;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.JDBCException;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.insert.ConflictClause;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.ast.tree.update.Assignment;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.jspecify.annotations.Nullable;

/**
 * One {@code insert ... on conflict do update} into a protected entity's table.
 *
 * <p>Only the statement itself knows which stored rows it meets, so it judges each as it has locked
 * it, and fails on a forbidden one. SQL has no portable way to fail but a function outside its
 * range. The written rows are judged afterwards.
 */
final class ConflictUpdate {
  private static final String WANTED = "@rowsieve_wanted";

  /** MariaDB counts a row twice if the update changes it. */
  private static final String CHANGED = "@rowsieve_changed";

  private final SessionAccess session;
  private final Guard guard;
  private final Authority authority;
  private final EntityPersister entity;
  private final InsertSelectStatement tree;
  private final Need insert;
  private final Need update;
  private final boolean mariaDb;

  private ConflictUpdate(
      SessionAccess session, EntityPersister entity, InsertSelectStatement tree) {
    this.session = session;
    this.guard = session.guard();
    this.authority = session.authority();
    this.entity = entity;
    this.tree = tree;
    this.insert = Need.of(guard.model().entity(entity), Right.INSERT);
    this.update = Need.of(insert.entity(), Right.UPDATE);
    this.mariaDb = session.session().getDialect() instanceof MariaDBDialect;
  }

  /** Null for any other statement, and where no rule applies. */
  static @Nullable ConflictUpdate of(MutationStatement statement, SessionAccess session) {
    EntityPersister entity = InsertTargets.of(statement, session.guard().factory());
    if (entity == null
        || !session.guard().guards(entity.getRootEntityDescriptor())
        || BulkState.of(session).isTargetChecked()
        || !(statement instanceof InsertSelectStatement tree)
        || tree.getConflictClause() == null
        || !tree.getConflictClause().isDoUpdate()
        || !ReturningInsert.worksOn(session.session().getDialect())) {
      return null;
    }
    ConflictUpdate checked = new ConflictUpdate(session, entity, tree);
    if (checked.guard.comparesRows(checked.ofStored(Right.UPDATE).entity(), checked.authority)
        || checked.guard.masks(checked.update.entity(), checked.authority)) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "'on conflict do update' under a mask, a read-only field or a rule for the changed row",
              checked.update,
              checked.authority);
    }
    return checked.filters().isEmpty() ? null : checked;
  }

  /** A stored row may be of any class that shares the table. */
  private Need ofStored(Right right) {
    EntityPersister root = storedEntity();
    return right == Right.READ
        ? guard.wholeObject(root)
        : Need.of(guard.model().entity(root), right);
  }

  private EntityPersister storedEntity() {
    EntityPersister root = entity.getRootEntityDescriptor().getEntityPersister();
    return root instanceof UnionSubclassEntityPersister ? entity : root;
  }

  private List<CompiledFilter> filters() {
    return Stream.of(insert, ofStored(Right.UPDATE), ofStored(Right.READ))
        .map(need -> guard.filter(need, authority))
        .filter(Objects::nonNull)
        .toList();
  }

  int run(StatementExecution<JdbcOperationQueryMutation> execution, ExecutionContext context) {
    session.refusals().requireGrant(guard.grants(insert, authority) ? insert : update, authority);
    session.refusals().requireTransaction(update, authority);
    Set<String> tables = new HashSet<>(List.of(entity.getPropertySpaces()));
    filters().forEach(filter -> tables.addAll(filter.tablesToFlush()));
    session.session().autoFlushIfRequired(tables);
    filters().forEach(CommitCheck.of(session)::beforeRead);
    return BulkState.of(session)
        .withTargetChecked(
            () -> {
              JdbcOperation guarded = execution.prepare(judging(execution.bindings()));
              session.session().autoFlushIfRequired(guarded.getAffectedTableNames());
              ReturningInsert statement =
                  new ReturningInsert(entity, execution.bindings(), context);
              return confirmed(
                  () -> {
                    try {
                      return statement.run(guarded, mariaDb ? CHANGED : null);
                    } catch (JDBCException failure) {
                      throw isVerdict(failure)
                          ? session.refusals().of(Denial.STORED_ROW, update, authority)
                          : failure;
                    }
                  });
            });
  }

  private boolean isVerdict(JDBCException failure) {
    return mariaDb
        ? failure.getErrorCode() == 1690
        : Set.of("2201E", "90008").contains(String.valueOf(failure.getSQLState()));
  }

  /**
   * The clause's own condition may read only a readable row, and a row that it leaves alone needs
   * no UPDATE.
   */
  private TreeEdit judging(FilterValues values) {
    ConflictClause conflict = tree.getConflictClause();
    List<String> key = Model.keyColumns(entity);
    if (conflict.getAssignments().stream()
        .flatMap(each -> each.getAssignable().getColumnReferences().stream())
        .anyMatch(column -> key.contains(column.getColumnExpression()))) {
      throw session.refusals().of(Denial.UNSUPPORTED, "an update of the id", update, authority);
    }
    NamedTableReference table = tree.getTargetTable();
    String alias = mariaDb ? table.getTableExpression() : table.getIdentificationVariable();
    String id = alias + "." + key.get(0);
    Object wanted = conflict.getPredicate() == null ? "1=1" : conflict.getPredicate();
    // The test of the id keeps the database from working out a constant verdict beforehand.
    Object readable = passes(ofStored(Right.READ), alias, values);
    Expression updatable =
        SqlTrees.value(
            List.of(
                "case when ",
                passes(ofStored(Right.UPDATE), alias, values),
                " or " + id + " is null then 1 else 0 end"));
    String never = "case when " + id + " is null then 1 else 0 end";
    // The condition may give another answer each time, so it is asked once.
    TreeEdit edit = new TreeEdit();
    if (!mariaDb) {
      edit.setConflictAction(
          conflict,
          conflict.getAssignments(),
          SqlTrees.text(
              List.of(
                  "case when ",
                  readable,
                  " then case when ",
                  wanted,
                  " then ln(",
                  updatable,
                  ") else 1 end else ln(" + never + ") end=0")));
      return edit;
    }
    // MariaDB has no condition there, and each assignment sees the ones before it.
    List<Assignment> assignments = new ArrayList<>();
    List<Object> same = new ArrayList<>(List.of("(" + CHANGED + ":=not(1=1"));
    for (Assignment own : conflict.getAssignments()) {
      same.addAll(
          List.of(
              " and ",
              own.getAssignable().getColumnReferences().get(0),
              "<=>(",
              own.getAssignedValue(),
              ")"));
    }
    same.add("))");
    assignments.add(
        new Assignment(
            new ColumnReference(table, key.get(0), entity.getIdentifierMapping().getJdbcMapping(0)),
            SqlTrees.value(
                List.of(
                    "case when exp(1000-1000*case when ",
                    readable,
                    " then case when (" + WANTED + ":=case when ",
                    wanted,
                    " then 1 else 0 end)=1 then ",
                    updatable,
                    "+0*",
                    SqlTrees.value(same),
                    " else 1 end else " + never + " end)=1 then " + id + " end"))));
    for (Assignment own : conflict.getAssignments()) {
      assignments.add(
          conflict.getPredicate() == null
              ? own
              : new Assignment(
                  own.getAssignable(),
                  SqlTrees.value(
                      List.of(
                          "case when " + WANTED + "=1 then ",
                          own.getAssignedValue(),
                          " else ",
                          own.getAssignable().getColumnReferences().get(0),
                          " end"))));
    }
    edit.setConflictAction(conflict, assignments, null);
    return edit;
  }

  private Object passes(Need need, String alias, FilterValues values) {
    CompiledFilter filter = guard.filter(need, authority);
    return filter == null
        ? "1=1"
        : values.add(filter, need, session.parameters(authority)).on(alias);
  }

  /**
   * After waiting for a lock, PostgreSQL has the row as it is then, but a subquery still finds it
   * as it was.
   */
  private boolean mayJudgeOldRow() {
    Dialect dialect = session.session().getDialect();
    TableNames names = guard.model().tableNames();
    List<String> own = new ArrayList<>(TableNames.tablesOfHierarchy(entity));
    Model.collections(entity).stream()
        .filter(collection -> !collection.isInverse())
        .forEach(collection -> own.add(collection.getTableName()));
    return dialect instanceof PostgreSQLDialect
        && Stream.of(Right.READ, Right.UPDATE)
            .map(right -> guard.filter(ofStored(right), authority))
            .filter(Objects::nonNull)
            .flatMap(filter -> filter.tablesNamed(dialect).stream())
            .anyMatch(named -> own.stream().anyMatch(table -> names.mayMean(named, table)));
  }

  /**
   * No database tells which of the returned rows are new. That matters if some fail a rule, or were
   * judged as they no longer are. Then the statement is undone to see which were stored, and runs
   * again with those locked.
   */
  private int confirmed(Supplier<ReturningInsert.Written> statement) {
    SharedSessionContractImplementor hibernate = session.session();
    Need stored = ofStored(Right.UPDATE);
    boolean alike = guard.filter(insert, authority) == guard.filter(stored, authority);
    boolean jta = hibernate.getTransactionCoordinator().getTransactionCoordinatorBuilder().isJta();
    boolean twice = mayJudgeOldRow();
    if (jta && twice) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "'on conflict do update' under JTA, with a rule that has a subquery on the row's own tables",
              update,
              authority);
    }
    Savepoint before = jta ? null : hibernate.doReturningWork(Connection::setSavepoint);
    ReturningInsert.Written written = statement.get();
    List<Object> ids = Ids.distinct(entity, written.ids());
    if (!twice
        && passing(entity, ids, insert).size() == ids.size()
        && (alike || passing(storedEntity(), ids, stored).size() == ids.size())) {
      if (before != null) {
        hibernate.doWork(connection -> connection.releaseSavepoint(before));
      }
      return written.count();
    } else if (before == null) {
      throw alike
          ? WrittenRows.of(session).denial(insert, authority)
          : session
              .refusals()
              .of(
                  Denial.UNSUPPORTED,
                  "'on conflict do update' under JTA, of a row that fails the INSERT or the UPDATE rule",
                  update,
                  authority);
    }
    hibernate.doWork(
        connection -> {
          connection.rollback(before);
          connection.releaseSavepoint(before);
        });
    List<Object> existing =
        session
            .rows()
            .passing(hibernate, storedEntity(), ids, new RowQueries.Test(), RowQueries.Rows.LOCKED);
    // MariaDB also returns the rows that the clause's condition leaves alone, and those may fail
    // the rule already.
    List<Object> updatable = passing(storedEntity(), existing, stored);
    written = statement.get();
    requirePassing(
        entity, Ids.without(entity, Ids.distinct(entity, written.ids()), existing), insert);
    requirePassing(storedEntity(), updatable, stored);
    return written.count();
  }

  private List<Object> passing(EntityPersister type, List<Object> ids, Need need) {
    return session
        .rows()
        .passing(
            session.session(), type, ids, session.test(authority, need), RowQueries.Rows.STORED);
  }

  private void requirePassing(EntityPersister type, List<Object> ids, Need need) {
    if (passing(type, ids, need).size() < ids.size()) {
      throw WrittenRows.of(session).denial(need, authority);
    }
  }
}
