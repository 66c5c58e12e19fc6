package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.estimate.FormChoice;
import io.github.rowsieve.hibernate.internal.estimate.LinkRead;
import io.github.rowsieve.hibernate.internal.estimate.TableReading;
import io.github.rowsieve.hibernate.internal.execution.BulkState;
import io.github.rowsieve.hibernate.internal.execution.StatementExecution;
import io.github.rowsieve.hibernate.internal.execution.StatementPlan;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.filter.LinkFilter;
import io.github.rowsieve.hibernate.internal.filter.LinkForm;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.seam.TreeCopy;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntSupplier;
import java.util.function.ToIntFunction;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.ValuedModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.ast.tree.update.UpdateStatement;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperationQueryMutation;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor.StatementCreator;
import org.jspecify.annotations.Nullable;

/**
 * A bulk update that carries its rules in its own WHERE. That is enough where they read nothing
 * that it changes: the database tests each row as it is once it is locked, and the row then passes
 * afterwards too.
 */
final class FilteredUpdate {
  private static final SessionSlot<AtomicReference<@Nullable FilteredUpdate>> RUNNING =
      new SessionSlot<>(session -> new AtomicReference<>());

  private final SessionAccess session;
  private final Authority authority;
  private final Map<CompiledFilter, Need> filters;
  private final boolean skips;
  private Outcome outcome = Outcome.UNSUITED;

  /** What has become of the statement. */
  enum Outcome {
    DONE,
    /** In mode ALL, it has passed over a forbidden row. */
    MET_FORBIDDEN,
    /** It reads other protected tables or has joins, and has not run. */
    UNSUITED
  }

  private FilteredUpdate(SessionAccess session, Map<CompiledFilter, Need> filters, boolean skips) {
    this.session = session;
    this.authority = session.authority();
    this.filters = filters;
    this.skips = skips;
  }

  /**
   * Null unless the rules allow it. MariaDB locks every row that it tests, and in an update cannot
   * start from a rule's subquery. So there the rows that are skipped would be locked too.
   *
   * @param assigned the fields that the statement sets
   */
  static @Nullable FilteredUpdate of(
      SessionAccess session,
      EntityPersister entity,
      Need update,
      Set<String> assigned,
      boolean skips) {
    Guard guard = session.guard();
    DatabaseProduct product = DatabaseProduct.of(guard.factory());
    if (product == DatabaseProduct.OTHER
        || TableNames.tablesOfHierarchy(entity).size() != 1
        || Mappings.keepsHistory(entity)
        || guard.masks(update.entity(), session.authority())) {
      return null;
    }
    Map<CompiledFilter, Need> filters = new LinkedHashMap<>();
    for (Need need : List.of(guard.wholeObject(entity), update)) {
      CompiledFilter filter = guard.filter(need, session.authority());
      if (filter != null) {
        // In mode ALL, the query afterwards takes the changed rows to pass every filter.
        if (mayReadOwnTable(filter, entity, session)
            || ((need.right() == Right.UPDATE || !skips)
                && readsChanged(filter, entity, assigned, guard.model()))
            || (product == DatabaseProduct.POSTGRESQL && hasSubqueryBesideLink(filter))
            || (product == DatabaseProduct.MARIADB && filter.hasSubquery() && skips)) {
          return null;
        }
        filters.putIfAbsent(filter, need);
      }
    }
    return new FilteredUpdate(session, filters, skips);
  }

  /** Whether a row that has passed a filter passes it after the update too. */
  static boolean keepsVerdict(
      CompiledFilter filter, EntityPersister entity, Set<String> assigned, SessionAccess session) {
    return TableNames.tablesOfHierarchy(entity).size() == 1
        && !mayReadOwnTable(filter, entity, session)
        && !readsChanged(filter, entity, assigned, session.guard().model());
  }

  private static boolean hasSubqueryBesideLink(CompiledFilter filter) {
    LinkFilter link = filter.link();
    return link == null ? filter.hasSubquery() : link.hasOtherSubquery();
  }

  /** A view may read any table. */
  private static boolean mayReadOwnTable(
      CompiledFilter filter, EntityPersister entity, SessionAccess session) {
    return filter.tablesNamed(session.session().getDialect()).stream()
            .anyMatch(table -> table.key().equals(SqlName.keyOf(entity.getTableName())))
        || !filter.ruleTables().stream()
            .allMatch(table -> session.guard().estimates().isTable(table, session.session()));
  }

  /** It goes by columns, since two attributes may share one. */
  private static boolean readsChanged(
      CompiledFilter filter, EntityPersister entity, Set<String> assigned, Model model) {
    Set<String> changed = new HashSet<>();
    for (String field : assigned) {
      if (!(entity.findByPath(field) instanceof ValuedModelPart part)) {
        return true;
      }
      part.forEachSelectable(
          (i, column) -> changed.add(SqlName.keyOf(column.getSelectionExpression())));
    }
    if (entity.isVersioned()) {
      changed.add(SqlName.keyOf(entity.getVersionMapping().getSelectionExpression()));
    }
    if (!Collections.disjoint(changed, filter.columns())
        || Model.keyColumns(entity).stream().map(SqlName::keyOf).anyMatch(changed::contains)) {
      return true;
    }
    // The database may change a column that is not plain, such as a generated one.
    Set<String> idFields = model.idFields(model.entity(entity));
    return Restriction.fields(filter.restriction())
        .filter(field -> !idFields.contains(field))
        .map(field -> model.plainColumns().find(entity, field))
        .anyMatch(plain -> plain == null || !plain.updatable());
  }

  /** Runs the statement, whose SQL then comes to {@link #execute}. */
  int run(IntSupplier statement) {
    for (CompiledFilter filter : filters.keySet()) {
      session.session().autoFlushIfRequired(filter.tablesToFlush());
      CommitCheck.of(session).beforeRead(filter);
    }
    RUNNING.in(session).set(this);
    try {
      return BulkState.of(session).withTargetChecked(statement);
    } finally {
      RUNNING.in(session).set(null);
    }
  }

  Outcome outcome() {
    return outcome;
  }

  /** The one that has been started and has yet to come to its SQL, if any. */
  static @Nullable FilteredUpdate take(SessionAccess session) {
    return RUNNING.in(session).getAndSet(null);
  }

  int execute(
      MutationStatement tree,
      StatementPlan<JdbcOperationQueryMutation> plan,
      StatementExecution<JdbcOperationQueryMutation> execution,
      ExecutionContext context,
      ToIntFunction<JdbcOperationQueryMutation> executor) {
    SelectBlock block = plan.targetAlone();
    if (block == null || !(tree instanceof UpdateStatement update)) {
      return 0;
    }
    FilterValues values = execution.bindings();
    List<Predicate> tests = new ArrayList<>();
    filters.forEach((filter, need) -> tests.add(test(filter, need, block, values, context)));
    TreeEdit edit = new TreeEdit();
    edit.addToWhere(update, tests);
    session.activity().noteFiltered();
    int changed = executor.applyAsInt(execution.prepare(edit));
    outcome = !skips && meetsForbidden(block, values) ? Outcome.MET_FORBIDDEN : Outcome.DONE;
    return changed;
  }

  /**
   * After waiting for a row, PostgreSQL would join it only to the link that it had found before. So
   * there the rule must not become a join.
   */
  private Predicate test(
      CompiledFilter filter,
      Need need,
      SelectBlock block,
      FilterValues values,
      ExecutionContext context) {
    Guard guard = session.guard();
    FromItem target = block.from.get(0);
    Parameters parameters = session.parameters(authority);
    LinkFilter link = filter.link();
    TableReading reading = TableReading.of(block, target, false, session.session().getDialect());
    LinkForm form =
        link != null
                && reading != null
                && guard.settings().estimates()
                && FormChoice.appliesTo(reading, session.session().getDialect())
            ? FormChoice.of(
                guard.estimates(),
                new LinkRead(reading, link, need, parameters, context, values, false, false, false))
            : null;
    Predicate test =
        values
            .add(link == null || form == null ? filter : link.in(form), need, parameters)
            .on(target.alias());
    return link != null
            && (form == null || form == LinkForm.IN || form == LinkForm.AS_WRITTEN)
            && DatabaseProduct.of(guard.factory()) == DatabaseProduct.POSTGRESQL
        ? SqlTrees.between("case when ", test, " then 1 else 0 end=1")
        : test;
  }

  /**
   * It asks after the statement, and so also finds a row that became forbidden while the statement
   * waited for it. The rows that were changed all pass.
   */
  private boolean meetsForbidden(SelectBlock block, FilterValues values) {
    SessionFactoryImplementor factory = session.guard().factory();
    FromItem target = block.from.get(0);
    List<Predicate> tests = new ArrayList<>();
    filters.forEach(
        (filter, need) ->
            tests.add(values.add(filter, need, session.parameters(authority)).on(target.alias())));
    List<Predicate> conditions =
        new ArrayList<>(SqlTrees.conjuncts(block.query.getWhereClauseRestrictions()));
    conditions.add(SqlTrees.between("case when ", SqlTrees.and(tests), " then 1 else 0 end=0"));
    SelectStatement probe =
        SqlTrees.firstRowOf(
            SqlTrees.selectOne(factory, true, List.of(target.group()), conditions), factory);
    MySqlLocks locks = session.guard().rows().mySqlLocks();
    StatementCreator statements =
        (context, sql) ->
            Selects.FORWARD_ONLY.createStatement(
                context, locks == null ? sql : locks.selectLatest(sql, session.session()));
    return !Selects.list(
            Selects.render(factory, TreeCopy.of(probe), values, QueryOptions.NONE),
            values,
            session.session(),
            QueryOptions.NONE,
            statements)
        .isEmpty();
  }
}
