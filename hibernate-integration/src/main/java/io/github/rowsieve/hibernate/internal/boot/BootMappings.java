package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.IndexedCollection;
import org.hibernate.mapping.ManyToOne;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.RootClass;
import org.hibernate.mapping.Value;

/** Looks at the mappings before persisters are made of them. */
final class BootMappings {
  private BootMappings() {}

  /**
   * Refuses a protected class that is mapped twice, and makes a joined fetch of a protected entity
   * select the foreign key as well. Hibernate does that for a reference with no constraint, and the
   * constraints themselves are in the schema model by now.
   *
   * @return what undoes the change, for when the persisters exist
   */
  static Runnable prepare(Metadata metadata, Guard guard) {
    Report report = new Report();
    List<Value> values = new ArrayList<>();
    Set<Class<?>> classes = new HashSet<>();
    for (PersistentClass entity : metadata.getEntityBindings()) {
      entity.getProperties().forEach(property -> flatten(property.getValue(), values));
      Stream.of(entity.getIdentifier(), entity.getIdentifierMapper())
          .filter(Objects::nonNull)
          .forEach(id -> flatten(id, values));
      if (guard.guards(entity.getEntityName()) && !classes.add(entity.getMappedClass())) {
        report.add(
            entity.getEntityName(),
            new Problem("a protected class cannot be mapped as two entities", ""));
      }
    }
    for (org.hibernate.mapping.Collection collection : metadata.getCollectionBindings()) {
      if (collection.getElement() instanceof Component component) {
        flatten(component, values);
      }
      if (collection instanceof IndexedCollection indexed
          && indexed.getIndex() instanceof Component key) {
        flatten(key, values);
      }
    }
    report.throwIfAny();
    List<Value> references =
        values.stream().filter(value -> needsKey(value, metadata, guard)).toList();
    references.forEach(reference -> Mappings.setForeignKeyEnabled(reference, false));
    return () -> references.forEach(reference -> Mappings.setForeignKeyEnabled(reference, true));
  }

  /**
   * Where the target's own mapping hides rows, Hibernate must go on reading a missing one as null.
   */
  private static boolean needsKey(Value value, Metadata metadata, Guard guard) {
    if (!(value instanceof ManyToOne reference)
        || !reference.isForeignKeyEnabled()
        || !guard.guards(reference.getReferencedEntityName())) {
      return false;
    }
    RootClass target =
        metadata.getEntityBinding(reference.getReferencedEntityName()).getRootClass();
    return (target.getWhere() == null || target.getWhere().isEmpty())
        && target.getSoftDeleteColumn() == null;
  }

  private static void flatten(Value value, List<Value> values) {
    values.add(value);
    if (value instanceof Component component) {
      component.getProperties().forEach(property -> flatten(property.getValue(), values));
    }
  }
}
