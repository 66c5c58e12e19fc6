package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReferenceJoin;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/**
 * Hibernate drops the tables of a joined hierarchy that it takes for unused, and at times one that
 * the SQL still reads. Which ones differs between its patch releases.
 */
final class PrunedTables {
  private final Map<TableGroup, List<TableReferenceJoin>> before = new IdentityHashMap<>();

  /** Call this before Hibernate prunes. */
  void remember(QuerySpec query) {
    query
        .getFromClause()
        .visitTableGroups(
            group -> {
              if (group.isInitialized() && !group.getTableReferenceJoins().isEmpty()) {
                before.put(group, List.copyOf(group.getTableReferenceJoins()));
              }
            });
  }

  void restoreThoseReadBy(SelectStatement statement) {
    if (before.isEmpty()) {
      return;
    }
    ReferencedAliases read = ReferencedAliases.of(statement);
    before.forEach(
        (group, joins) -> {
          for (TableReferenceJoin join : joins) {
            if (read.names(alias(join))
                && group.getTableReferenceJoins().stream()
                    .noneMatch(kept -> alias(kept).equals(alias(join)))) {
              group.getTableReferenceJoins().add(join);
            }
          }
        });
  }

  private static String alias(TableReferenceJoin join) {
    return join.getJoinedTableReference().getIdentificationVariable();
  }
}
