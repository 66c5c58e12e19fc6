package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.Hints;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.ListGaps;
import io.github.rowsieve.hibernate.internal.estimate.FormChoice;
import io.github.rowsieve.hibernate.internal.estimate.LinkRead;
import io.github.rowsieve.hibernate.internal.estimate.TableReading;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.filter.LinkFilter;
import io.github.rowsieve.hibernate.internal.filter.LinkForm;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.scope.PageFields;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.ColumnReads;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import io.github.rowsieve.hibernate.internal.verdict.LockedKeys;
import io.github.rowsieve.hibernate.internal.verdict.VerdictColumn;
import io.github.rowsieve.hibernate.internal.verdict.VerdictReader;
import io.github.rowsieve.hibernate.internal.verdict.VerdictSelect;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.Limit;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.SqlOmittingQueryOptions;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One run of a guarded statement: its grants, its filters with their values, and the checks of mode
 * ALL.
 */
public final class StatementExecution<J extends JdbcOperation> {
  /** Further on, fetching the rows before a page costs more than a probe. */
  private static final int MAX_SKIPPED = 1000;

  private static final int MAX_WRITTEN_LIMIT = 128;

  private final SessionAccess session;
  private final Guard guard;
  private final StatementPlan<J> plan;
  private final ExecutionContext context;
  private final FilterValues values;
  private final List<Optional<FilterUse>> uses;

  /** The slots in which a forbidden row is a violation. */
  private final BitSet judged = new BitSet();

  private Authority authority = Authority.PRIVILEGED;
  private MaskedSql masks = MaskedSql.NONE;
  private FilteredSql<J> sql;
  private @Nullable TextChecks inText;
  private int skipped;
  private boolean filtered;
  private boolean filtersRoot = true;
  private boolean estimates;

  /** Whether a filter has put its keys into FROM, which one alone may do. */
  private boolean joinsKeys;

  public StatementExecution(
      SessionAccess session,
      StatementPlan<J> plan,
      JdbcParameterBindings bindings,
      ExecutionContext context) {
    this.session = session;
    this.guard = session.guard();
    this.plan = plan;
    this.sql = plan.sql();
    this.context = context;
    this.estimates = guard.settings().estimates();
    this.values = new FilterValues(bindings);
    this.uses = new ArrayList<>(plan.slots().size());
  }

  public FilterValues bindings() {
    return values;
  }

  /**
   * For a select that hands out only what its root refers to. A forbidden row there is a violation.
   */
  public void leaveRootUnfiltered() {
    filtersRoot = false;
  }

  /** Returns the SQL to run, or throws if none may. */
  public J prepare() {
    choose();
    return probed();
  }

  /**
   * The same with a change of the caller's, whose filters have their values among the {@link
   * #bindings}.
   */
  public J prepare(TreeEdit edit) {
    prepare();
    return sql.edited(uses, values, edit);
  }

  /** Notes what would run for a user, and runs nothing. */
  public void dryRun(DryRun notes) {
    estimates = false;
    plan.slots().forEach(slot -> notes.needs().add(slot.need()));
    notes.setMode(mode());
    try {
      session
          .refusals()
          .expecting(
              () -> {
                pick(notes.user());
                return true;
              });
    } catch (AccessViolationException | RuleException refusal) {
      notes.refuse(refusal);
      return;
    }
    masks.filters().keySet().stream().map(slot -> slot.need).distinct().forEach(notes.needs()::add);
    VerdictSelect judging = withVerdict();
    JdbcOperation last = judging == null ? null : judging.select();
    if (last == null) {
      judged.stream().forEach(i -> notes.sql().add(sql.probe(i, uses, values).getSqlString()));
      last = filtered ? sql.filtered(uses, values) : plan.unfiltered();
    }
    notes.sql().add(last.getSqlString());
  }

  /** Checks the grants and picks the filters. */
  private void pick(Authority acting) {
    authority = acting;

    if (plan.hasRawSql()) {
      session
          .refusals()
          .requireUncheckedSql(
              "the HQL function sql()",
              Hints.allowsUncheckedSql(context),
              !plan.mutations().isEmpty());
    }
    if (!plan.mutations().isEmpty()) {
      ManagedRows.of(session).distrustManaged();
    }
    if (!authority.isPrivileged()) {
      plan.mutations().forEach(write -> BulkState.of(session).requireChecked(write, session));
      chooseFilters();
      if (plan.hasTablesInText()) {
        inText = new TextChecks(session, plan, authority);
        uses.addAll(inText.choose(values, mode()));
        filtered |= uses.stream().anyMatch(Optional::isPresent);
      }
      chooseMasks();
    }
  }

  private void chooseMasks() {
    if (guard.masks().isEmpty()) {
      return;
    }
    if (plan.unreadable() != null
        || plan.unfiltered().getSqlString().contains(ColumnReads.BY_RULE)) {
      guard.tables().guarded().stream()
          .filter(entity -> guard.masks(entity, authority))
          .findFirst()
          .ifPresent(
              entity -> {
                throw session
                    .refusals()
                    .of(Denial.MASK_IN_SQL, guard.model().wholeObject(entity), authority);
              });
    }
    masks = MaskedSql.of(session, authority, plan.maskSlots(), plan.restrictions(), values);
    sql = plan.sql().with(masks);
    filtered |= !masks.isEmpty();
  }

  /**
   * Picks the filters of whoever is acting, and has the tables that they read brought up to date.
   */
  public void choose() {
    pick(session.authority());
    if (!filtered) {
      return;
    }
    if (context.isScrollResult() && plan.loadsIndexedList()) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "streaming a fetched list that has an order column",
              plan.slots().get(0).need(),
              authority);
    }
    session.activity().noteFiltered();
    flushRuleTables();
    for (Optional<FilterUse> use : uses) {
      if (use.isPresent()) {
        CommitCheck.of(session).beforeRead(use.get().filter());
      }
    }
    if (!masks.isEmpty()) {
      session.activity().noteMasked();
      masks.filters().values().forEach(use -> CommitCheck.of(session).beforeRead(use.filter()));
    }
    if (inText != null) {
      inText.requireExact(values, this::findsRow);
    }
  }

  /** The filtered SQL, once a probe of each judged slot has found nothing. */
  public J probed() {
    for (int i = judged.nextSetBit(0); i >= 0; i = judged.nextSetBit(i + 1)) {
      if (findsRow(sql.probe(i, uses, values))) {
        throw refusal(plan.slots().get(i));
      }
    }
    return filtered ? sql.filtered(uses, values) : plan.unfiltered();
  }

  /** The SQL that judges its own rows; null if none are judged, or it takes probes. */
  public @Nullable VerdictSelect withVerdict() {
    // Hibernate finds the place for an index hint by a pattern, which the verdict's column
    // misleads.
    List<String> hints = context.getQueryOptions().getDatabaseHints();
    if (judged.isEmpty()
        || !plan.suitsVerdict()
        || context.isScrollResult()
        || (hints != null && !hints.isEmpty())) {
      return null;
    }
    Expression pageEnd = null;
    if (plan.isPaged()) {
      Limit page = Selects.page(context.getQueryOptions());
      skipped = page.getFirstRowJpa();
      if (skipped > MAX_SKIPPED) {
        return null;
      }
      JdbcMapping integer =
          guard.factory().getTypeConfiguration().getBasicTypeForJavaType(Integer.class);
      int end = (int) Math.min((long) skipped + page.getMaxRowsJpa(), VerdictColumn.MAX_ROWS + 1);
      // With a bound limit, PostgreSQL would plan the verdict's subquery anew for each run.
      pageEnd =
          skipped == 0
                  && end <= MAX_WRITTEN_LIMIT
                  && guard.factory().getJdbcServices().getDialect() instanceof PostgreSQLDialect
              ? SqlTrees.number(guard.factory(), end)
              : values.add(integer, end);
      // Only for the query cache's key.
      values.add(integer, skipped);
    }
    return sql.withVerdict(uses, judged, values, pageEnd).orElse(null);
  }

  public <T, R> ResultsConsumer<T, R> reading(
      VerdictSelect select, ResultsConsumer<T, R> consumer) {
    return new VerdictReader<>(select, skipped, this::refusal, consumer);
  }

  /** Null unless the select locks rows that must be judged again once they are locked. */
  public <T, R> @Nullable ResultsConsumer<T, R> judgingLocked(ResultsConsumer<T, R> consumer) {
    Set<FilterSlot> locked =
        filtered && plan.locksRows() ? sql.lockedSlots(uses).keySet() : Set.of();
    return locked.isEmpty()
        ? null
        : new LockedKeys<>(session, authority, locked, plan.unfiltered().getSqlString(), consumer);
  }

  /** The fetched collections from which a filter may keep elements that the user can read. */
  public Map<NavigablePath, CollectionMark> shortenedCollections() {
    return filtered && plan.fetchesCollections()
        ? plan.shortenedBy(index -> uses.get(index).isPresent() && !judged.get(index))
        : Map.of();
  }

  private void chooseFilters() {
    if (plan.slots().isEmpty()) {
      return;
    }
    ManagedRows.of(session).noteOptions();
    Iterator<Need> queried = queriedNeeds().iterator();
    for (FilterSlot slot : plan.slots()) {
      Need need = slot.purpose() == FilterSlot.Purpose.QUERIED ? queried.next() : slot.need();
      if ((!filtersRoot && slot.joined().group().getNavigablePath().getParent() == null)
          || isEnversOwn(slot)) {
        uses.add(Optional.empty());
        continue;
      }
      if (needsGrant(slot, authority)) {
        session.refusals().requireGrant(need, authority);
      }
      JudgedRows rows = BulkState.of(session).judgedRows();
      CompiledFilter filter =
          (rows != null && rows.isTarget(slot.joined().group()))
                  || (slot.isForThePast() && !Mappings.readsThePast(context.getSession()))
              ? null
              : filterFor(slot, need);
      if (filter == null) {
        uses.add(Optional.empty());
        continue;
      }
      int index = uses.size();
      judged.set(index, isJudged(slot));
      Parameters parameters = session.parameters(authority);
      uses.add(
          Optional.of(values.add(inBestForm(filter, index, need, parameters), need, parameters)));
      filtered = true;
    }
  }

  private CompiledFilter inBestForm(
      CompiledFilter filter, int index, Need need, Parameters parameters) {
    TableReading reading = estimates ? plan.reading(index) : null;
    LinkFilter link = reading == null ? null : filter.link();
    LinkForm form =
        reading == null || link == null
            ? null
            : FormChoice.of(
                guard.estimates(),
                new LinkRead(
                    reading,
                    link,
                    need,
                    parameters,
                    context,
                    values,
                    judged.get(index),
                    !guard.masks().isEmpty() && guard.masks(need.entity(), authority),
                    !joinsKeys));
    if (link != null && form != null) {
      joinsKeys |= link.joins(form);
      return link.in(form);
    }
    if (plan.isNarrow(index)
        || (!guard.settings().estimates()
            && filter.link() != null
            && filter.forFewRows() != filter)) {
      return filter.forFewRows();
    }
    // Outside WHERE, PostgreSQL may search a large set of keys anew for each row.
    return plan.scans(index) && !judged.get(index) && !plan.locksRows()
        ? filter.forScans()
        : filter;
  }

  /**
   * Where the whole hierarchy has the same rules, its root's filter serves, which does not ask for
   * the row's class.
   */
  private @Nullable CompiledFilter filterFor(FilterSlot slot, Need need) {
    CompiledFilter own = guard.filter(need, authority);
    EntityPersister root = own == null ? null : slot.sharedRoot(guard.model());
    CompiledFilter shared =
        root == null
            ? null
            : guard.rules(authority).fixedFilter(guard.wholeObject(root), authority);
    return own != null && shared != null && shared.restriction().equals(own.restriction())
        ? shared
        : own;
  }

  /** To record a change, Envers reads only the rows that it is about to close, and locks them. */
  private boolean isEnversOwn(FilterSlot slot) {
    return slot.isHistory() && plan.locksRows() && Scopes.current().recordsHistory();
  }

  private List<Need> queriedNeeds() {
    PageFields page = plan.isQuery() ? Scopes.current().page() : null;
    if (page != null && plan.isCount()) {
      return page.addedTo(plan.queriedNeeds());
    } else if (page != null) {
      page.remember(plan.queriedNeeds(), mode());
    }
    return plan.queriedNeeds();
  }

  /** What only comes along with its owner is no use of the entity, and so needs no grant. */
  private static boolean needsGrant(FilterSlot slot, Authority authority) {
    if (slot.isOneOfSeveral()) {
      return authority.isNobody();
    } else if (slot.purpose() == FilterSlot.Purpose.QUERIED
        || slot.purpose() == FilterSlot.Purpose.LOADED) {
      return true;
    }
    return slot.joined().group().getModelPart() instanceof PluralAttributeMapping plural
        && (authority.isNobody()
            || (slot.purpose() == FilterSlot.Purpose.ELEMENT
                && plural.getCollectionDescriptor().isLazy()
                && !plural.getCollectionDescriptor().isArray()));
  }

  /**
   * Hibernate has flushed for a query's own tables; pending changes to the rules' tables count too.
   */
  private void flushRuleTables() {
    if ((!plan.isQuery() && plan.mutations().isEmpty())
        || context.getSession().getPersistenceContextInternal().getNumberOfManagedEntities() == 0) {
      return;
    }
    Set<String> tables = new HashSet<>();
    uses.forEach(use -> use.ifPresent(present -> tables.addAll(present.filter().tablesToFlush())));
    masks.filters().values().forEach(use -> tables.addAll(use.filter().tablesToFlush()));
    if (plan.isQuery()) {
      tables.removeAll(plan.unfiltered().getAffectedTableNames());
    } else {
      tables.addAll(plan.unfiltered().getAffectedTableNames());
    }
    if (!tables.isEmpty()) {
      context.getSession().autoFlushIfRequired(tables);
    }
  }

  private boolean isJudged(FilterSlot slot) {
    // For a load by one key, the load interceptor tells a forbidden row from an absent one.
    boolean wanted =
        !filtersRoot
            || (slot.purpose() == FilterSlot.Purpose.QUERIED
                ? mode() == QueryMode.ALL
                : slot.purpose() == FilterSlot.Purpose.LOADED
                    && !(plan.readsEntities()
                        && (context.getEntityId() != null
                            || context.getEntityUniqueKey() != null)));
    // A delete reads nothing that the query for its targets has not been judged on.
    JudgedRows rows = BulkState.of(session).judgedRows();
    return wanted && !(rows != null && rows.areDeleted());
  }

  private boolean findsRow(JdbcSelect probe) {
    QueryOptions options =
        new SqlOmittingQueryOptions(context.getQueryOptions(), true, true) {
          @Override
          public Boolean isResultCachingEnabled() {
            return false;
          }

          @Override
          public List<String> getDatabaseHints() {
            return List.of();
          }
        };
    return !Selects.list(
            probe,
            values,
            context.getSession(),
            options,
            LockingStatements.of(session, plan, Selects.FORWARD_ONLY))
        .isEmpty();
  }

  public RuntimeException refusal(FilterSlot slot) {
    return session
        .refusals()
        .of(
            slot.purpose() == FilterSlot.Purpose.QUERIED ? Denial.QUERY : Denial.OBJECT,
            slot.need(),
            authority);
  }

  private QueryMode mode() {
    if (plan.selectsAllowed()) {
      return QueryMode.ALLOWED;
    }
    PageFields page = plan.isQuery() && plan.isCount() ? Scopes.current().page() : null;
    return Hints.mode(context.getQueryOptions(), session, page == null ? null : page.mode());
  }

  public <T> T finish(T result) {
    if (filtered && plan.loadsIndexedList()) {
      ListGaps.close(session);
    }
    return result;
  }
}
