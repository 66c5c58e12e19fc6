package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.Hints;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.BulkState;
import io.github.rowsieve.hibernate.internal.execution.JudgedRows;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.hql.IdColumns;
import io.github.rowsieve.hibernate.internal.judge.CheckGroup;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ComparedUpdates;
import io.github.rowsieve.hibernate.internal.judge.DeletionChecks;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.mask.MaskedRows;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.seam.BulkStatement;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.sqm.NodeBuilder;
import org.hibernate.query.sqm.SqmQuerySource;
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

/**
 * One bulk update or delete. Unless it can be a {@link FilteredUpdate}, a guarded query with its
 * conditions finds the target rows. They are locked and judged, the statement runs once on those
 * that pass, and updated rows are judged again.
 */
final class BulkChange {

  private final EntityPersister entity;
  private final BulkStatement statement;
  private final SqmDeleteOrUpdateStatement<?> tree;
  private final DomainQueryExecutionContext context;
  private final SessionAccess session;
  private final Guard guard;
  private final Authority authority;
  private final Need need;

  BulkChange(BulkStatement statement) {
    this.statement = statement;
    this.tree = statement.copy();
    this.entity = statement.entity();
    this.context = statement.context();
    this.session = SessionAccess.of(context.getSession());
    this.guard = session.guard();
    this.authority = session.authority();
    EntityInfo target = guard.model().entity(entity);
    this.need =
        tree instanceof SqmDeleteStatement
            ? Need.of(target, Right.DELETE)
            : guard.comparesRows(target, authority)
                ? new Need(target, Right.UPDATE, assignedFields(target))
                : Need.of(target, Right.UPDATE);
  }

  int run() {
    if (guard.guards(entity)) {
      session.refusals().requireGrant(need, authority);
      session.refusals().requireGrant(guard.wholeObject(entity), authority);
    }
    RowQueries.Test stored = session.test(authority, guard.wholeObject(entity), need);
    boolean deletes = need.right() == Right.DELETE;
    CheckGroup batch = new CheckGroup(entity, need.right(), authority);
    boolean compares = batch.comparesRows(guard);
    List<Mask> masks =
        deletes
            ? List.of()
            : guard.masks().inHierarchy(need.entity()).stream()
                .filter(
                    mask ->
                        !Collections.disjoint(mask.fields(), assignedFields(need.entity()))
                            && new MaskedRows(session).applies(entity, mask, authority))
                .toList();
    if (stored.passesAll()
        && !compares
        && masks.isEmpty()
        && !(deletes && new DeletionChecks(session).isNeeded(entity, authority))) {
      return BulkState.of(session).withTargetChecked(() -> statement.execute(tree));
    }
    session.refusals().requireTransaction(need, authority);
    if (compares && assignsId()) {
      throw session.refusals().of(Denial.UNSUPPORTED, "an update of the id", need, authority);
    }
    FilteredUpdate filtered =
        deletes || compares || statement.hasSeveralSteps() || assignsId()
            ? null
            : FilteredUpdate.of(session, entity, need, assignedFields(need.entity()), skips());
    if (filtered != null) {
      int changed = filtered.run(() -> statement.execute(statement.copy()));
      if (filtered.outcome() == FilteredUpdate.Outcome.DONE) {
        return changed;
      } else if (filtered.outcome() == FilteredUpdate.Outcome.MET_FORBIDDEN) {
        // The query throws if the row cannot even be read.
        BulkState.of(session).findingTargets(this::targets);
        throw session.refusals().of(Denial.BULK_TARGET, need, authority);
      }
    }
    RowQueries.Test written =
        deletes || compares || keepsVerdict()
            ? new RowQueries.Test()
            : session.test(authority, need);

    List<Object> ids = permitted(BulkState.of(session).findingTargets(this::targets), stored);
    masks.forEach(mask -> requireShown(mask, ids));
    // With no rows it runs all the same, since Hibernate has yet to find out whether it is valid.
    if (deletes) {
      new DeletionChecks(session).check(entity, ids, authority);
    }

    if (compares) {
      ComparedUpdates.of(session).noteStored(batch, ids);
      ids.forEach(id -> ComparedUpdates.of(session).noteChanged(batch, id, need.fields()));
    }
    JudgedRows rows = new JudgedRows(entity, ids, deletes);
    tree.applyPredicate(new IdRestriction(tree.getTarget(), rows, session.session()));
    // Rows that get new ids cannot be found again. So no row may fail afterwards that did not fail
    // before.
    boolean renames = !written.passesAll() && !ids.isEmpty() && assignsId();
    List<Object> failing = renames ? allFailing(written) : List.of();
    int changed = BulkState.of(session).changing(rows, () -> statement.execute(tree));
    if (compares) {
      ComparedUpdates.of(session).confirm(batch, ids);
      ComparedUpdates.forget(session, ids.stream().map(id -> new EntityKey(id, entity)));
    }
    if (renames
        ? !Ids.without(entity, allFailing(written), failing).isEmpty()
        : !written.passesAll()
            && session
                    .rows()
                    .passing(session.session(), entity, ids, written, RowQueries.Rows.STORED)
                    .size()
                < ids.size()) {
      throw WrittenRows.of(session).denial(need, authority);
    }
    return changed;
  }

  /** A null counts as a value here, since it would erase the stored one. */
  private void requireShown(Mask mask, List<Object> ids) {
    session.rows().lock(session.session(), entity, ids, false);
    if (!new MaskedRows(session).hiding(entity, mask, ids, authority).isEmpty()) {
      throw session
          .refusals()
          .of(Denial.MASKED, new Need(need.entity(), Right.UPDATE, mask.fields()), authority);
    }
  }

  private List<Object> allFailing(RowQueries.Test test) {
    return session.rows().wholeTables().allFailing(session.session(), entity, test);
  }

  private boolean keepsVerdict() {
    CompiledFilter filter = guard.filter(need, authority);
    return filter == null
        || (!assignsId()
            && FilteredUpdate.keepsVerdict(filter, entity, assignedFields(need.entity()), session));
  }

  private boolean skips() {
    return Hints.mode(context.getQueryOptions(), session) == QueryMode.ALLOWED;
  }

  private boolean assignsId() {
    Set<String> idFields = guard.model().idFields(need.entity());
    return tree instanceof SqmUpdateStatement<?> update
        && update.getSetClause().getAssignments().stream()
            .map(assignment -> firstStep(assignment.getTargetPath()))
            .anyMatch(
                name -> idFields.stream().anyMatch(field -> AttributeInfo.isWithin(field, name)));
  }

  /**
   * Each counts as changed. A path may name an embedded value whole, or go on to a reference's id.
   */
  private Set<String> assignedFields(EntityInfo target) {
    List<String> paths =
        ((SqmUpdateStatement<?>) tree)
            .getSetClause().getAssignments().stream()
                .map(assignment -> dotted(assignment.getTargetPath()))
                .toList();
    return guard.model().wholeObject(target).fields().stream()
        .filter(
            field ->
                paths.stream()
                    .anyMatch(
                        path ->
                            AttributeInfo.isWithin(field, path)
                                || AttributeInfo.isWithin(path, field)))
        .collect(Collectors.toSet());
  }

  private static String dotted(SqmPath<?> path) {
    SqmPath<?> holder = path.getLhs();
    return (holder == null || holder instanceof SqmRoot ? "" : dotted(holder) + ".")
        + path.getReferencedPathSource().getPathName();
  }

  private static String firstStep(SqmPath<?> path) {
    SqmPath<?> holder = path.getLhs();
    return holder == null || holder instanceof SqmRoot
        ? path.getReferencedPathSource().getPathName()
        : firstStep(holder);
  }

  /** The rows that the statement's conditions select, in the mode that a query would have. */
  private List<Object> targets() {
    SqmDeleteOrUpdateStatement<?> copy = statement.copy();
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
    return Ids.distinct(
        entity,
        IdColumns.ids(new ArrayList<>(statement.select(select)), entity, session.session()));
  }

  private List<Object> permitted(List<Object> targets, RowQueries.Test stored) {
    if (stored.passesAll()
        && !new CheckGroup(entity, need.right(), authority).comparesRows(guard)) {
      return targets;
    }
    for (Need each : List.of(guard.wholeObject(entity), need)) {
      CompiledFilter filter = guard.filter(each, authority);
      if (filter != null) {
        session.session().autoFlushIfRequired(filter.tablesToFlush());
        CommitCheck.of(session).beforeRead(filter);
      }
    }
    RowQueries rows = session.rows();
    boolean skips = skips();
    // A row that will be skipped is not to be locked.
    List<Object> wanted =
        skips && !rows.locksWhileJudging(entity, stored)
            ? rows.passing(session.session(), entity, targets, stored, RowQueries.Rows.STORED)
            : targets;
    List<Object> passing =
        rows.passing(session.session(), entity, wanted, stored, RowQueries.Rows.LOCKED);
    if (!skips
        && passing.size() < targets.size()
        && stillMeetsAny(Ids.without(entity, targets, passing))) {
      throw session.refusals().of(Denial.BULK_TARGET, need, authority);
    }
    return passing;
  }

  /**
   * While this one waited for a lock, another transaction may have deleted a row or taken it out of
   * reach.
   */
  private boolean stillMeetsAny(List<Object> failed) {
    return Ids.without(entity, failed, BulkState.of(session).findingTargets(this::targets)).size()
        < failed.size();
  }
}
