package io.github.rowsieve.hibernate.internal.hql;

import java.util.HashSet;
import java.util.Set;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SoftDeleteMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.query.sqm.tree.SqmJoinType;
import org.hibernate.query.sqm.tree.from.SqmFrom;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.select.QuerySpec;

/**
 * Keeps out of a join the elements that {@code @SoftDelete} or a SQL restriction keeps out of the
 * collection. Hibernate would let them in, and they would grant access.
 */
final class CollectionJoins {
  private CollectionJoins() {}

  /** Whether an outer join needs an ON, which makes Hibernate join link and element as one. */
  static boolean needsNesting(ModelPart attribute) {
    return attribute instanceof PluralAttributeMapping plural
        && plural.getCollectionDescriptor().isManyToMany()
        && (plural.getSoftDeleteMapping() != null
            || MappingFilters.existIn(plural.getCollectionDescriptor().getFactory())
            || (plural.getElementDescriptor() instanceof EntityValuedModelPart element
                && element.getEntityMappingType().getSoftDeleteMapping() != null));
  }

  static void mend(SqmQuerySpec<?> asked, QuerySpec translated) {
    Set<NavigablePath> inner = new HashSet<>();
    asked.getRoots().forEach(root -> addInnerJoins(root, inner));
    translated
        .getFromClause()
        .visitTableGroupJoins(
            join -> {
              if (join.getJoinedGroup().getModelPart() instanceof PluralAttributeMapping plural) {
                dropDeletedLinks(join, plural);
                if (inner.contains(join.getNavigablePath())) {
                  keepInner(join);
                }
              }
            });
  }

  /** The inverse side of a many-to-many does not know that the owning side deletes softly. */
  private static void dropDeletedLinks(TableGroupJoin join, PluralAttributeMapping plural) {
    CollectionPersister collection = plural.getCollectionDescriptor();
    String mappedBy = collection.getMappedByProperty();
    if (collection.isManyToMany()
        && mappedBy != null
        && !mappedBy.isEmpty()
        && collection.getElementPersister().findByPath(mappedBy)
            instanceof PluralAttributeMapping owning) {
      SoftDeleteMapping mark = owning.getSoftDeleteMapping();
      if (mark != null) {
        join.applyPredicate(
            mark.createNonDeletedRestriction(join.getJoinedGroup().getPrimaryTableReference()));
      }
    }
  }

  /**
   * Hibernate makes a join of a soft-deleted collection an outer one, and leaves a link table's
   * restriction out with the elements' table if nothing else reads that.
   */
  private static void keepInner(TableGroupJoin join) {
    join.setJoinType(SqlAstJoinType.INNER);
    for (TableGroupJoin part : join.getJoinedGroup().getTableGroupJoins()) {
      if (part.getJoinedGroup().getModelPart() instanceof CollectionPart element
          && element instanceof EntityValuedModelPart) {
        part.setJoinType(SqlAstJoinType.INNER);
        if (part.getPredicate() != null) {
          // Asking for a lazy table puts it into the SQL.
          part.getJoinedGroup().getPrimaryTableReference();
        }
      }
    }
  }

  private static void addInnerJoins(SqmFrom<?, ?> from, Set<NavigablePath> inner) {
    from.visitSqmJoins(
        join -> {
          if (join.getSqmJoinType() == SqmJoinType.INNER) {
            inner.add(join.getNavigablePath());
          }
          addInnerJoins(join, inner);
        });
  }
}
