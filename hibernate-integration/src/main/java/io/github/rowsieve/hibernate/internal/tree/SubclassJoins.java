package io.github.rowsieve.hibernate.internal.tree;

import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.TableDetails;
import org.hibernate.persister.entity.JoinedSubclassEntityPersister;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.predicate.NullnessPredicate;

/**
 * Where the ON of an outer join to a joined subclass reads only a superclass's table, Hibernate
 * joins that table first, and so lets in rows of other classes, which have other rules. An ON that
 * reads the subclass's table too keeps the tables together.
 */
public final class SubclassJoins {
  private SubclassJoins() {}

  /**
   * Changes a tree before it is first rendered, when no other thread has it. A second call changes
   * nothing.
   */
  public static void keepToOwnClass(Statement statement) {
    SelectBlock.Finder tree = new SelectBlock.Finder();
    statement.accept(tree);
    tree.blocks.forEach(block -> block.from.forEach(SubclassJoins::keepToOwnClass));
  }

  private static void keepToOwnClass(FromItem joined) {
    TableGroupJoin join = joined.join();
    ModelPart part = joined.group().getModelPart();
    if (part instanceof PluralAttributeMapping plural) {
      part = plural.getElementDescriptor();
    }
    if (join == null
        || join.getJoinType() == SqlAstJoinType.INNER
        || !(part instanceof EntityValuedModelPart valued)
        || !(valued.getEntityMappingType() instanceof JoinedSubclassEntityPersister entity)
        || entity.getSuperMappingType() == null) {
      return;
    }
    TableDetails own = entity.getMappedTableDetails();
    TableReference first = joined.group().getPrimaryTableReference();
    ReferencedAliases on = ReferencedAliases.of(join.getPredicate());
    if (first.getTableId().equals(own.getTableName())
        && !on.names(first.getIdentificationVariable())
        && joined.aliases().stream().anyMatch(on::names)) {
      TableDetails.KeyColumn key = own.getKeyDetails().getKeyColumn(0);
      join.applyPredicate(
          new NullnessPredicate(
              new ColumnReference(first, key.getColumnName(), key.getJdbcMapping()), true));
    }
  }
}
