package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.model.SqlInReads;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.statement.UnfilteredTable;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.exec.spi.JdbcSelect;

/** One execution's decisions on the protected tables that its statement has only as text. */
final class TextChecks {
  private final SessionAccess session;
  private final Guard guard;
  private final StatementPlan<?> plan;
  private final Authority authority;
  private final List<UnfilteredTable> judged = new ArrayList<>();
  private final List<Optional<FilterUse>> uses = new ArrayList<>();

  TextChecks(SessionAccess session, StatementPlan<?> plan, Authority authority) {
    this.session = session;
    this.guard = session.guard();
    this.plan = plan;
    this.authority = authority;
  }

  /**
   * Refuses what no filter can reach, and returns a filter or none for each of the {@link
   * TextFilters#entities}.
   */
  List<Optional<FilterUse>> choose(FilterValues values, QueryMode mode) {
    if (plan.unreadable() != null) {
      requireUnrestricted(
          guard.tables().guarded(),
          "its SQL has " + plan.unreadable() + ", and may read any table");
    }
    TextFilters filters = plan.textFilters();
    Set<EntityPersister> wanted = new HashSet<>();
    for (UnfilteredTable table : filters.tables()) {
      if (isOfJudgedRows(table) || plan.isSummedByTotals(table)) {
        continue;
      } else if (table.handling() == SqlInReads.Handling.REFUSED || plan.isOfBulkSteps(table)) {
        requireUnrestricted(table.exposed(), subject(table));
        continue;
      }
      boolean exact = table.handling() == SqlInReads.Handling.EXACT;
      if (exact
          || (table.queried() && !session.activity().isRecomputing())
          || authority.isNobody()) {
        table
            .exposed()
            .forEach(
                entity ->
                    session.refusals().requireGrant(guard.model().wholeObject(entity), authority));
      }
      if (exact || (table.queried() && mode == QueryMode.ALL)) {
        judged.add(table);
      }
      filters.reaches(table).forEach(reach -> wanted.add(reach.entity()));
    }
    for (EntityPersister entity : filters.entities()) {
      Need need = guard.wholeObject(entity);
      CompiledFilter filter = wanted.contains(entity) ? guard.filter(need, authority) : null;
      uses.add(
          filter == null
              ? Optional.empty()
              : Optional.of(values.add(filter, need, session.parameters(authority))));
    }
    return uses;
  }

  /**
   * Which rows a piece of text would meet cannot be told, so any hidden row of its table counts.
   */
  void requireExact(FilterValues values, Predicate<JdbcSelect> findsRow) {
    TextFilters filters = plan.textFilters();
    Set<String> seen = new HashSet<>();
    for (UnfilteredTable table : judged) {
      for (Reach reach : seen.add(table.name()) ? filters.reaches(table) : List.<Reach>of()) {
        FilterUse use = filters.useOf(reach, uses).orElse(null);
        if (use != null && findsRow.test(filters.probe(table, reach, use, values))) {
          throw session
              .refusals()
              .of(
                  table.handling() == SqlInReads.Handling.EXACT
                      ? Denial.MAPPING_SQL
                      : Denial.FORMULA,
                  subject(table),
                  guard.wholeObject(reach.entity()),
                  authority);
        }
      }
    }
  }

  private static String subject(UnfilteredTable table) {
    return "the table "
        + table.use().name()
        + " is read by a formula, a subselect or another mapping";
  }

  private void requireUnrestricted(Set<EntityInfo> entities, String construct) {
    for (EntityInfo entity : entities) {
      session
          .refusals()
          .requireUnrestricted(
              Denial.MAPPING_SQL, construct, guard.model().wholeObject(entity), authority);
    }
  }

  /** For one bulk statement, Hibernate may read and write each table of its rows. */
  private boolean isOfJudgedRows(UnfilteredTable table) {
    JudgedRows rows = BulkState.of(session).judgedRows();
    return rows != null
        && plan.isOfBulkSteps(table)
        && TableNames.tablesOfHierarchy(rows.entity()).stream()
            .anyMatch(own -> guard.model().tableNames().mayMean(table.use().name(), own));
  }
}
