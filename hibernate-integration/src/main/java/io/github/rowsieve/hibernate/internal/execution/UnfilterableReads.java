package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.statement.UnfilteredTable;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.Set;

/**
 * What a statement reads where no filter can reach. That is only for those whom no rule restricts
 * there.
 */
final class UnfilterableReads {
  private final SessionAccess session;
  private final Guard guard;
  private final StatementPlan<?> plan;
  private final Authority authority;

  UnfilterableReads(SessionAccess session, StatementPlan<?> plan, Authority authority) {
    this.session = session;
    this.guard = session.guard();
    this.plan = plan;
    this.authority = authority;
  }

  void refuse() {
    if (plan.unreadable() != null) {
      requireUnrestricted(
          guard.tables().guarded(),
          "its SQL has " + plan.unreadable() + ", and may read any table");
    }
    for (UnfilteredTable table : plan.unexplainedTables()) {
      if (!isOfJudgedRows(table) && !isSummedByTotals(table)) {
        requireUnrestricted(
            table.exposed(),
            "the table "
                + table.use().name()
                + " is read by a formula, a subselect or another mapping");
      }
    }
  }

  private void requireUnrestricted(Set<EntityInfo> entities, String construct) {
    entities.forEach(
        entity ->
            session
                .refusals()
                .requireUnrestricted(construct, guard.model().wholeObject(entity), authority));
  }

  /** Totals are under the rules of the movements that their subselect reads. */
  private boolean isSummedByTotals(UnfilteredTable table) {
    return plan.slots().stream()
        .filter(slot -> table.use().within().contains(slot.joined().alias()))
        .map(slot -> guard.rules(authority).policy().movementsOf(slot.need()))
        .anyMatch(
            movements ->
                movements != null && movements.root().family().containsAll(table.exposed()));
  }

  /** For one bulk statement, Hibernate may read and write each table of its rows. */
  private boolean isOfJudgedRows(UnfilteredTable table) {
    JudgedRows rows = BulkState.of(session).judgedRows();
    return rows != null
        && table.inTree()
        && guard.model().tablesOfHierarchy(rows.entity()).stream()
            .anyMatch(own -> guard.model().tableNames().mayMean(table.use().name(), own));
  }
}
