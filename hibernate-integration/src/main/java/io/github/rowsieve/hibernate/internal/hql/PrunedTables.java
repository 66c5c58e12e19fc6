package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReferenceJoin;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/**
 * Hibernate drops the tables of a joined hierarchy that it takes for unused, and at times one that
 * the SQL still reads. Which ones differs between its patch releases.
 */
final class PrunedTables {
  private final IdentityHashMap<TableGroup, List<TableReferenceJoin>> before =
      new IdentityHashMap<>();
  private final Set<String> needingAll = new HashSet<>();

  private final Set<String> needed = new HashSet<>();

  void noteNeeded(ColumnReference column) {
    needed.add(column.getQualifier());
  }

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

  /** With no discriminator column, a row's class is told by which of all the tables have it. */
  void noteTypeAsked(TableGroup group) {
    if (group.getModelPart().getPartMappingType() instanceof EntityMappingType entity
        && entity.getDiscriminatorMapping() != null
        && !entity.getDiscriminatorMapping().hasPhysicalColumn()) {
      needingAll.add(group.getPrimaryTableReference().getIdentificationVariable());
    }
  }

  /** Call this before anything else walks the tree, since that fixes the SQL of {@code type()}. */
  void restoreThoseReadBy(SelectStatement statement) {
    if (before.isEmpty()) {
      return;
    }
    before.forEach(
        (group, joins) -> {
          if (needingAll.contains(group.getPrimaryTableReference().getIdentificationVariable())) {
            group.getTableReferenceJoins().clear();
            group.getTableReferenceJoins().addAll(joins);
          }
        });
    ReferencedAliases read = ReferencedAliases.of(statement);
    before.forEach(
        (group, joins) -> {
          for (TableReferenceJoin join : joins) {
            if ((read.names(alias(join)) || needed.contains(alias(join)))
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
