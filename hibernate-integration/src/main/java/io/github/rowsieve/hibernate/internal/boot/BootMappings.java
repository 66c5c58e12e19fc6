package io.github.rowsieve.hibernate.internal.boot;

import org.hibernate.mapping.RootClass;

/** Looks at the mappings before persisters are made of them. */
final class BootMappings {
  private BootMappings() {}

  /** Whether a hierarchy has a subselect, a formula or a column with a read expression. */
  static boolean hasOwnSql(RootClass root) {
    return root.getSubclassTableClosure().stream().anyMatch(table -> table.isSubselect())
        || root.getSubclassJoinClosure().stream().anyMatch(join -> join.getTable().isSubselect())
        || root.getSubclassPropertyClosure().stream()
            .flatMap(property -> property.getSelectables().stream())
            .anyMatch(column -> column.isFormula() || column.getCustomReadExpression() != null);
  }
}
