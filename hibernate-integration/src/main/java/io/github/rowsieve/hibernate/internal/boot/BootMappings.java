package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.RootClass;

/** Looks at the mappings before persisters are made of them. */
final class BootMappings {
  private BootMappings() {}

  /** Refuses a protected class that is mapped twice. */
  static void check(Metadata metadata, Guard guard) {
    Report report = new Report();
    Set<Class<?>> classes = new HashSet<>();
    for (PersistentClass entity : metadata.getEntityBindings()) {
      if (guard.guards(entity.getEntityName()) && !classes.add(entity.getMappedClass())) {
        report.add(
            entity.getEntityName(),
            new Problem("a protected class cannot be mapped as two entities", ""));
      }
    }
    report.throwIfAny();
  }

  /** Whether a hierarchy has a subselect, a formula or a column with a read expression. */
  static boolean hasOwnSql(RootClass root) {
    return root.getSubclassTableClosure().stream().anyMatch(table -> table.isSubselect())
        || root.getSubclassJoinClosure().stream().anyMatch(join -> join.getTable().isSubselect())
        || root.getSubclassPropertyClosure().stream()
            .flatMap(property -> property.getSelectables().stream())
            .anyMatch(column -> column.isFormula() || column.getCustomReadExpression() != null);
  }
}
