package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.model.SqlInReads;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.statement.MaskSlotFinder;
import io.github.rowsieve.hibernate.internal.statement.UnfilteredTable;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;

/**
 * Where a query can have no lock clause, Hibernate reads its objects again, formulas and all, in a
 * select whose tree the guard never gets.
 */
public final class FollowOnSelects {
  private FollowOnSelects() {}

  /**
   * Puts the masks, and the filters of the mappings' SQL, into such a select, which is made for one
   * run. Returns the bindings that it then needs.
   */
  public static JdbcParameterBindings filter(
      SessionAccess session, JdbcSelect select, JdbcParameterBindings bindings) {
    Guard guard = session.guard();
    Authority authority = session.authority();
    if ((guard.sqlInReads().pieces().isEmpty() && guard.masks().isEmpty())
        || authority.isPrivileged()) {
      return bindings;
    }
    SqlText sql = new SqlText(select.getSqlString(), session.session().getDialect());
    TextFilters filters =
        new TextFilters(guard, sql, text -> UnfilteredTable.ofMappings(guard, text));
    filters.tables().stream()
        .filter(table -> table.handling() == SqlInReads.Handling.REFUSED)
        .flatMap(table -> table.exposed().stream())
        .forEach(
            entity ->
                session
                    .refusals()
                    .requireUnrestricted(
                        Denial.MAPPING_SQL,
                        "a formula in a locking select",
                        guard.model().wholeObject(entity),
                        authority));
    FilterValues values = new FilterValues(bindings);
    List<Optional<FilterUse>> uses = new ArrayList<>();
    for (EntityPersister entity : filters.entities()) {
      Need need = guard.wholeObject(entity);
      uses.add(
          Optional.ofNullable(guard.filter(need, authority))
              .map(filter -> values.add(filter, need, session.parameters(authority))));
    }
    filters.apply(
        select,
        uses,
        table -> false,
        MaskedSql.of(
            session, authority, new MaskSlotFinder(guard, sql).searchText(), Set.of(), values));
    return values;
  }
}
