package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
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
import org.hibernate.query.sqm.tree.expression.SqmLiteral;
import org.hibernate.query.sqm.tree.expression.SqmParameter;
import org.hibernate.query.sqm.tree.from.SqmFromClause;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.query.sqm.tree.select.SqmSelectClause;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.query.sqm.tree.update.SqmAssignment;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;
import org.jspecify.annotations.Nullable;

/**
 * One bulk update or delete. A guarded query with its conditions finds the target rows; those that
 * meet the right's rule are locked; the statement runs on them alone; and updated rows are checked.
 */
final class BulkChange {
  /** Below every database's limit on parameters, even with composite ids. */
  private static final int IDS_PER_STATEMENT = 10_000;

  private final EntityPersister entity;
  private final SqmDeleteOrUpdateStatement<?> statement;
  private final @Nullable SqmMultiTableMutationStrategy strategy;
  private final DomainQueryExecutionContext context;
  private final SessionGuard session;
  private final Guard guard;
  private final Authority authority;
  private final Need need;

  BulkChange(
      EntityPersister entity,
      SqmDeleteOrUpdateStatement<?> statement,
      @Nullable SqmMultiTableMutationStrategy strategy,
      DomainQueryExecutionContext context) {
    this.entity = entity;
    this.statement = statement;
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
    RowQueries.Test rule = guard.test(authority, need);
    boolean deletes = need.right() == Right.DELETE;
    if (rule.passesAll()
        && guard.filter(guard.wholeObject(entity), authority) == null
        && !(deletes && session.writes().collections().deletionNeedsCheck(entity, authority))) {
      return session.bulk().at(BulkState.Stage.TARGET_CHECKED, () -> execute(copy()));
    }
    if (!rule.passesAll() && assignsId()) {
      throw session.refusals().of(Denial.UNSUPPORTED, "an update of the id", need, authority);
    }
    List<Object> ids = permitted(targets(), rule);
    if (deletes) {
      ids.forEach(
          id -> session.writes().collections().checkDeletion(entity, id, List.of(authority)));
    }
    int changed = 0;
    for (int start = 0; start < ids.size(); start += IDS_PER_STATEMENT) {
      SqmDeleteOrUpdateStatement<?> part = copy();
      part.applyPredicate(
          new IdRestriction(
              part.getTarget(),
              entity,
              ids.subList(start, Math.min(ids.size(), start + IDS_PER_STATEMENT)),
              session.session()));
      changed += session.bulk().at(BulkState.Stage.ALL_CHECKED, () -> execute(part));
    }
    if (!deletes
        && !rule.passesAll()
        && guard.rows().passing(session.session(), entity, ids, rule, RowQueries.Rows.STORED).size()
            < ids.size()) {
      throw session.writes().forbiddenRowWritten(need, authority);
    }
    return changed;
  }

  private boolean assignsId() {
    return statement instanceof SqmUpdateStatement<?> update
        && update.getSetClause().getAssignments().stream()
            .anyMatch(
                assignment ->
                    assignment.getTargetPath().getLhs() == update.getTarget()
                        && assignment
                            .getTargetPath()
                            .getReferencedPathSource()
                            .getPathName()
                            .equals(entity.getIdentifierPropertyName()));
  }

  /** The rows that the statement's conditions select, in the mode that a query would have. */
  private List<Object> targets() {
    SqmDeleteOrUpdateStatement<?> copy = copy();
    NodeBuilder builder = copy.nodeBuilder();
    SqmQuerySpec<Object> query = new SqmQuerySpec<>(builder);
    query.setFromClause(new SqmFromClause(1));
    query.addRoot(copy.getTarget());
    query.setSelectClause(new SqmSelectClause(false, 1, builder));
    query
        .getSelectClause()
        .setSelection(copy.getTarget().get(EntityIdentifierMapping.ID_ROLE_NAME));
    query.setWhereClause(copy.getWhereClause());
    if (copy instanceof SqmUpdateStatement<?> update) {
      // Conditions that always hold, through which the guard sees what the new values read.
      update.getSetClause().getAssignments().stream()
          .map(SqmAssignment::getValue)
          .filter(value -> !(value instanceof SqmParameter || value instanceof SqmLiteral))
          .forEach(
              value ->
                  query.applyPredicate(
                      builder.equal(
                          builder
                              .selectCase()
                              .when(builder.isNull(value), builder.literal(1))
                              .otherwise(builder.literal(1)),
                          builder.literal(1))));
    }
    Map<String, SqmCteStatement<?>> ctes = new LinkedHashMap<>();
    copy.getCteStatements().forEach(cte -> ctes.put(cte.getCteTable().getCteName(), cte));
    SqmSelectStatement<Object> select =
        new SqmSelectStatement<>(query, Object.class, ctes, SqmQuerySource.CRITERIA, builder);
    List<Object> ids =
        new ConcreteSqmSelectQueryPlan<>(
                select,
                AbstractSelectionQuery.CRITERIA_HQL_STRING,
                DomainParameterXref.from(select),
                Object.class,
                null,
                context.getQueryOptions())
            .performList(context);
    return ids.stream()
        .map(id -> new EntityKey(id, entity))
        .distinct()
        .map(EntityKey::getIdentifier)
        .toList();
  }

  private List<Object> permitted(List<Object> targets, RowQueries.Test rule) {
    CompiledFilter filter = guard.filter(need, authority);
    if (filter == null) {
      return targets;
    }
    session.session().autoFlushIfRequired(filter.tablesToFlush());
    session.writes().beforeRead(filter);
    List<Object> passing =
        guard.rows().passing(session.session(), entity, targets, rule, RowQueries.Rows.LOCKED);
    if (passing.size() < targets.size()
        && Hints.mode(context.getQueryOptions(), session) == QueryMode.ALL) {
      throw session.refusals().of(Denial.BULK_TARGET, need, authority);
    }
    return passing;
  }

  private SqmDeleteOrUpdateStatement<?> copy() {
    return (SqmDeleteOrUpdateStatement<?>) statement.copy(SqmCopyContext.noParamCopyContext());
  }

  private int execute(SqmDeleteOrUpdateStatement<?> part) {
    DomainParameterXref xref = DomainParameterXref.from(part);
    if (strategy != null) {
      MultiTableHandlerBuildResult built = strategy.buildHandler(part, xref, context);
      return built.multiTableHandler().execute(built.firstJdbcParameterBindings(), context);
    }
    return (part instanceof SqmDeleteStatement<?> delete
            ? new SimpleDeleteQueryPlan(entity, delete, xref)
            : new SimpleNonSelectQueryPlan(part, xref))
        .executeUpdate(context);
  }
}
