package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.IdColumns;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.ObjectReads;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.AbstractSelectionQuery;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.sqm.NodeBuilder;
import org.hibernate.query.sqm.SqmQuerySource;
import org.hibernate.query.sqm.internal.ConcreteSqmSelectQueryPlan;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.internal.SimpleDeleteQueryPlan;
import org.hibernate.query.sqm.internal.SimpleNonSelectQueryPlan;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandlerBuildResult;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.hibernate.query.sqm.tree.SqmCopyContext;
import org.hibernate.query.sqm.tree.SqmDeleteOrUpdateStatement;
import org.hibernate.query.sqm.tree.cte.SqmCteStatement;
import org.hibernate.query.sqm.tree.delete.SqmDeleteStatement;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.from.SqmFromClause;
import org.hibernate.query.sqm.tree.from.SqmRoot;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.query.sqm.tree.select.SqmSelectClause;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.query.sqm.tree.select.SqmSelection;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;
import org.jspecify.annotations.Nullable;

/**
 * One bulk update or delete. A guarded query with its conditions finds the target rows. They are
 * locked and judged, the statement runs once on those that pass, and updated rows are judged again.
 */
final class BulkChange {

  private final EntityPersister entity;
  private final SqmDeleteOrUpdateStatement<?> statement;
  private final DomainParameterXref parameters;
  private final @Nullable SqmMultiTableMutationStrategy strategy;
  private final DomainQueryExecutionContext context;
  private final SessionGuard session;
  private final Guard guard;
  private final Authority authority;
  private final Need need;

  BulkChange(
      EntityPersister entity,
      SqmDeleteOrUpdateStatement<?> statement,
      DomainParameterXref parameters,
      @Nullable SqmMultiTableMutationStrategy strategy,
      DomainQueryExecutionContext context) {
    this.entity = entity;
    this.statement = statement;
    this.parameters = parameters;
    this.strategy = strategy;
    this.context = context;
    this.session = SessionGuard.of(context.getSession());
    this.guard = session.guard();
    this.authority = session.authority();
    this.need =
        Need.of(
            guard.model().entity(entity),
            statement instanceof SqmDeleteStatement ? Right.DELETE : Right.UPDATE);
  }

  int run() {
    if (guard.guards(entity)) {
      session.refusals().requireGrant(need, authority);
      session.refusals().requireGrant(guard.wholeObject(entity), authority);
    }
    RowQueries.Test stored = session.test(authority, guard.wholeObject(entity), need);
    boolean deletes = need.right() == Right.DELETE;
    if (stored.passesAll()
        && !(deletes && session.writes().deletions().isNeeded(entity, authority))) {
      return session.bulk().withTargetChecked(() -> execute(copy()));
    }
    session.writes().requireTransaction(need, authority);
    RowQueries.Test written = deletes ? new RowQueries.Test() : session.test(authority, need);
    if (!written.passesAll() && assignsId()) {
      throw session.refusals().of(Denial.UNSUPPORTED, "an update of the id", need, authority);
    }
    List<Object> ids = permitted(session.bulk().findingTargets(this::targets), stored);
    if (ids.isEmpty()) {
      return 0;
    } else if (deletes) {
      session.writes().deletions().check(entity, ids, authority);
    }
    SqmDeleteOrUpdateStatement<?> restricted = copy();
    JudgedRows rows = new JudgedRows(entity, ids, deletes);
    restricted.applyPredicate(new IdRestriction(restricted.getTarget(), rows, session.session()));
    int changed = session.bulk().changing(rows, () -> execute(restricted));
    if (!written.passesAll()
        && session
                .rows()
                .passing(session.session(), entity, ids, written, RowQueries.Rows.STORED)
                .size()
            < ids.size()) {
      throw session.writes().forbiddenRowWritten(need, authority);
    }
    return changed;
  }

  private boolean assignsId() {
    Set<String> idFields = guard.model().idFields(need.entity());
    return statement instanceof SqmUpdateStatement<?> update
        && update.getSetClause().getAssignments().stream()
            .map(assignment -> firstStep(assignment.getTargetPath()))
            .anyMatch(
                name -> idFields.stream().anyMatch(field -> AttributeInfo.isWithin(field, name)));
  }

  private static String firstStep(SqmPath<?> path) {
    SqmPath<?> holder = path.getLhs();
    return holder == null || holder instanceof SqmRoot
        ? path.getReferencedPathSource().getPathName()
        : firstStep(holder);
  }

  /** The rows that the statement's conditions select, in the mode that a query would have. */
  private List<Object> targets() {
    SqmDeleteOrUpdateStatement<?> copy = copy();
    NodeBuilder builder = copy.nodeBuilder();
    SqmQuerySpec<Object> query = new SqmQuerySpec<>(builder);
    query.setFromClause(new SqmFromClause(1));
    query.addRoot(copy.getTarget());
    query.setSelectClause(new SqmSelectClause(false, 1, builder));
    IdColumns.select(copy.getTarget(), entity)
        .forEach(
            column -> query.getSelectClause().addSelection(new SqmSelection<>(column, builder)));
    query.setWhereClause(copy.getWhereClause());

    Map<String, SqmCteStatement<?>> ctes = new LinkedHashMap<>();
    copy.getCteStatements().forEach(cte -> ctes.put(cte.getCteTable().getCteName(), cte));
    SqmSelectStatement<Object> select =
        new SqmSelectStatement<>(query, Object.class, ctes, SqmQuerySource.CRITERIA, builder);
    DomainParameterXref own = DomainParameterXref.from(select);
    List<Object> ids =
        new ConcreteSqmSelectQueryPlan<>(
                select,
                AbstractSelectionQuery.CRITERIA_HQL_STRING,
                own,
                Object.class,
                null,
                context.getQueryOptions())
            .performList(OriginalBindings.of(context, parameters, own));
    return IdColumns.ids(new ArrayList<>(ids), entity, session.session()).stream()
        .map(id -> new EntityKey(id, entity))
        .distinct()
        .map(EntityKey::getIdentifier)
        .toList();
  }

  private List<Object> permitted(List<Object> targets, RowQueries.Test stored) {
    if (stored.passesAll()) {
      return targets;
    }
    for (Need each : List.of(guard.wholeObject(entity), need)) {
      CompiledFilter filter = guard.filter(each, authority);
      if (filter != null) {
        session.session().autoFlushIfRequired(filter.tablesToFlush());
        session.writes().beforeRead(filter);
      }
    }
    RowQueries rows = session.rows();
    boolean skips = Hints.mode(context.getQueryOptions(), session) == QueryMode.ALLOWED;
    // A row that will be skipped is not to be locked.
    List<Object> wanted =
        skips && !rows.locksWhileJudging(entity, stored)
            ? rows.passing(session.session(), entity, targets, stored, RowQueries.Rows.STORED)
            : targets;
    List<Object> passing =
        rows.passing(session.session(), entity, wanted, stored, RowQueries.Rows.LOCKED);
    if (!skips
        && passing.size() < targets.size()
        && stillMeetsAny(ObjectReads.without(entity, targets, passing))) {
      throw session.refusals().of(Denial.BULK_TARGET, need, authority);
    }
    return passing;
  }

  /**
   * While this one waited for a lock, another transaction may have deleted a row or taken it out of
   * reach.
   */
  private boolean stillMeetsAny(List<Object> failed) {
    return ObjectReads.without(entity, failed, session.bulk().findingTargets(this::targets)).size()
        < failed.size();
  }

  private SqmDeleteOrUpdateStatement<?> copy() {
    return (SqmDeleteOrUpdateStatement<?>) statement.copy(SqmCopyContext.noParamCopyContext());
  }

  private int execute(SqmDeleteOrUpdateStatement<?> part) {
    DomainParameterXref xref = DomainParameterXref.from(part);
    DomainQueryExecutionContext bound = OriginalBindings.of(context, parameters, xref);
    if (strategy != null) {
      MultiTableHandlerBuildResult built = strategy.buildHandler(part, xref, bound);
      return built.multiTableHandler().execute(built.firstJdbcParameterBindings(), bound);
    }
    return (part instanceof SqmDeleteStatement<?> delete
            ? new SimpleDeleteQueryPlan(entity, delete, xref)
            : new SimpleNonSelectQueryPlan(part, xref))
        .executeUpdate(bound);
  }
}
