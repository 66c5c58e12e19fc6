package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.Hints;
import io.github.rowsieve.hibernate.internal.session.PageFields;
import io.github.rowsieve.hibernate.internal.session.Scopes;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.hibernate.collection.spi.PersistentList;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.SqlOmittingQueryOptions;
import org.hibernate.sql.exec.internal.BaseExecutionContext;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.results.internal.RowTransformerSingularReturnImpl;
import org.hibernate.sql.results.spi.ListResultsConsumer;

/**
 * One run of a guarded statement: its grants, its filters with their values, and the checks of mode
 * ALL.
 */
final class Execution<J extends JdbcOperation> {
  private final SessionGuard session;
  private final Guard guard;
  private final Plan<J> plan;
  private final ExecutionContext context;
  private final FilterValues values;
  private final List<Optional<FilterUse>> uses = new ArrayList<>();
  private boolean filtered;

  Execution(
      SessionGuard session,
      Plan<J> plan,
      JdbcParameterBindings bindings,
      ExecutionContext context) {
    this.session = session;
    this.guard = session.guard();
    this.plan = plan;
    this.context = context;
    this.values = new FilterValues(bindings);
  }

  FilterValues bindings() {
    return values;
  }

  /** Returns the SQL to run, or throws if none may. */
  J prepare() {
    Authority authority = session.authority();
    if (plan.hasRawSql()) {
      session
          .refusals()
          .requireUncheckedSql("the HQL function sql()", Hints.allowsUncheckedSql(context));
    }
    if (!plan.mutations().isEmpty()) {
      session.reads().distrustManaged();
    }
    if (!authority.isPrivileged()) {
      plan.mutations().forEach(write -> session.bulk().requireChecked(write, session));
      for (String table :
          session.bulk().isAllChecked() ? Set.<String>of() : plan.unexplainedTables()) {
        guard
            .tables()
            .exposedBy(table)
            .forEach(
                entity ->
                    session
                        .refusals()
                        .requireUnrestricted(
                            "the table "
                                + table
                                + " is read by a formula, a subselect or another mapping",
                            guard.model().wholeObject(entity),
                            authority));
      }
      chooseFilters(authority);
    }
    if (!filtered) {
      return plan.unfiltered();
    }
    if (context.isScrollResult() && loadsIndexedList()) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "streaming a fetched list that has an order column",
              plan.slots().get(0).need(),
              authority);
    }
    session.noteFiltered();
    flushRuleTables();
    for (int i = 0; i < uses.size(); i++) {
      if (uses.get(i).isPresent()) {
        session.writes().beforeRead(uses.get(i).get().filter());
        probe(i, uses.get(i).get(), authority);
      }
    }
    return plan.filtered(uses, values);
  }

  private void chooseFilters(Authority authority) {
    if (plan.slots().isEmpty()) {
      return;
    }
    session.reads().noteOptions();
    Iterator<Need> queried = queriedNeeds().iterator();
    for (Slot slot : plan.slots()) {
      Need need = slot.purpose() == Slot.Purpose.QUERIED ? queried.next() : slot.need();
      if (needsGrant(slot, authority)) {
        session.refusals().requireGrant(need, authority);
      }
      CompiledFilter filter = guard.filter(need, authority);
      uses.add(
          filter == null
              ? Optional.empty()
              : Optional.of(values.add(filter, need, guard.parameters(authority))));
      filtered |= filter != null;
    }
  }

  private List<Need> queriedNeeds() {
    PageFields page = plan.isQuery() ? Scopes.current().page() : null;
    if (page != null && plan.isCount()) {
      return page.addedTo(plan.queriedNeeds());
    } else if (page != null) {
      page.remember(plan.queriedNeeds());
    }
    return plan.queriedNeeds();
  }

  /** What only comes along with its owner is no use of the entity, and so needs no grant. */
  private static boolean needsGrant(Slot slot, Authority authority) {
    if (slot.purpose() == Slot.Purpose.QUERIED || slot.purpose() == Slot.Purpose.LOADED) {
      return true;
    }
    return slot.joined().group().getModelPart() instanceof PluralAttributeMapping plural
        && (authority.isNobody()
            || (slot.purpose() == Slot.Purpose.ELEMENT
                && plural.getCollectionDescriptor().isLazy()));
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
    uses.forEach(use -> use.ifPresent(present -> tables.addAll(present.filter().ruleTables())));
    if (plan.isQuery()) {
      tables.removeAll(plan.unfiltered().getAffectedTableNames());
    } else {
      tables.addAll(plan.unfiltered().getAffectedTableNames());
    }
    if (!tables.isEmpty()) {
      context.getSession().autoFlushIfRequired(tables);
    }
  }

  private void probe(int index, FilterUse use, Authority authority) {
    Slot slot = plan.slots().get(index);
    // For a load by one key, the load interceptor tells a forbidden row from an absent one.
    boolean wanted =
        slot.purpose() == Slot.Purpose.QUERIED
            ? mode() == QueryMode.ALL
            : slot.purpose() == Slot.Purpose.LOADED
                && !(plan.readsEntities()
                    && (context.getEntityId() != null || context.getEntityUniqueKey() != null));
    if (!wanted || session.bulk().isAllChecked()) {
      return;
    }
    QueryOptions options =
        new SqlOmittingQueryOptions(context.getQueryOptions(), true, true) {
          @Override
          public Boolean isResultCachingEnabled() {
            return false;
          }
        };
    ExecutionContext probing =
        new BaseExecutionContext(context.getSession()) {
          @Override
          public QueryOptions getQueryOptions() {
            return options;
          }
        };
    session.expectStatement(true);
    List<Object> forbidden =
        JdbcSelectExecutorStandardImpl.INSTANCE.list(
            plan.probe(index, use, values),
            values,
            probing,
            RowTransformerSingularReturnImpl.instance(),
            ListResultsConsumer.UniqueSemantic.NONE);
    if (!forbidden.isEmpty()) {
      throw session
          .refusals()
          .of(
              slot.purpose() == Slot.Purpose.QUERIED ? Denial.QUERY : Denial.OBJECT,
              slot.need(),
              authority);
    }
  }

  private QueryMode mode() {
    return plan.selectsAllowed()
        ? QueryMode.ALLOWED
        : Hints.mode(context.getQueryOptions(), session);
  }

  private boolean loadsIndexedList() {
    return plan.slots().stream()
        .anyMatch(
            slot ->
                slot.joined().group().getModelPart() instanceof PluralAttributeMapping plural
                    && (slot.joined().group().isFetched() || slot.purpose() == Slot.Purpose.ELEMENT)
                    && plural
                            .getCollectionDescriptor()
                            .getCollectionSemantics()
                            .getCollectionClassification()
                        == CollectionClassification.LIST);
  }

  /** An indexed list loads with a null wherever an element is hidden. */
  void finish() {
    if (filtered && loadsIndexedList()) {
      context
          .getSession()
          .getPersistenceContextInternal()
          .forEachCollectionEntry(
              (collection, entry) -> {
                if (collection instanceof PersistentList<?> list
                    && list.wasInitialized()
                    && !list.isDirty()
                    && guard.guardedElements(entry.getLoadedPersister()) != null
                    && list.equalsSnapshot(entry.getLoadedPersister())
                    && list.removeIf(Objects::isNull)) {
                  list.clearDirty();
                  entry.postInitialize(list, context.getSession());
                }
              },
              true);
    }
  }
}
