package io.github.rowsieve.hibernate.internal.hql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.query.sqm.NodeBuilder;
import org.hibernate.query.sqm.SemanticQueryWalker;
import org.hibernate.query.sqm.sql.SqmToSqlAstConverter;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.expression.SqmExpression;
import org.hibernate.query.sqm.tree.expression.SqmLiteral;
import org.hibernate.query.sqm.tree.from.SqmRoot;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.PluralTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;

/**
 * Selects ids column by column, and puts them together again. Hibernate cannot select every
 * composite id as a whole and would load the objects that one refers to. A path to a part would
 * join those objects' tables, and lose the rows that a restriction hides there.
 */
public final class IdColumns {
  /** In the guard's HQL: a function of an alias and of the place of a column in its id. */
  static final String FUNCTION = "rowsieve_id_column";

  private IdColumns() {}

  /** As HQL's select list. */
  public static String select(String alias, EntityMappingType entity) {
    return entity.getIdentifierMapping() instanceof BasicValuedModelPart
        ? "id(" + alias + ")"
        : IntStream.range(0, entity.getIdentifierMapping().getJdbcTypeCount())
            .mapToObj(i -> FUNCTION + "(" + alias + ", " + i + ")")
            .collect(joining(", "));
  }

  /** As the select list of a query's tree. */
  public static List<SqmExpression<?>> select(SqmRoot<?> root, EntityMappingType entity) {
    return entity.getIdentifierMapping() instanceof BasicValuedModelPart
        ? List.of(root.get(EntityIdentifierMapping.ID_ROLE_NAME))
        : IntStream.range(0, entity.getIdentifierMapping().getJdbcTypeCount())
            .<SqmExpression<?>>mapToObj(i -> new Selected(root, i))
            .toList();
  }

  @SuppressWarnings("serial")
  private static final class Selected extends SqmLiteral<Integer> {
    private final SqmRoot<?> root;

    Selected(SqmRoot<?> root, int index) {
      this(root, index, root.nodeBuilder());
    }

    private Selected(SqmRoot<?> root, int index, NodeBuilder builder) {
      super(index, builder.getIntegerType(), builder);
      this.root = root;
    }

    @Override
    @SuppressWarnings("unchecked") // The converter's results are plain objects.
    public <R> R accept(SemanticQueryWalker<R> walker) {
      return walker instanceof SqmToSqlAstConverter converter
          ? (R) column(root, getLiteralValue(), converter)
          : super.accept(walker);
    }
  }

  /** The SQL of one column of an alias's id. */
  static Expression column(SqmPath<?> alias, int index, SqmToSqlAstConverter converter) {
    TableGroup named = converter.getFromClauseAccess().getTableGroup(alias.getNavigablePath());
    TableGroup rows =
        named instanceof PluralTableGroup collection ? collection.getElementTableGroup() : named;
    ModelPart id =
        ((EntityValuedModelPart) rows.getModelPart()).getEntityMappingType().getIdentifierMapping();
    return SqlTrees.selectable(SqlTrees.columns(rows, id).get(index));
  }

  /** Takes rows of those parts, each one value or an array of several. */
  public static List<Object> ids(
      List<Object> rows, EntityMappingType entity, SharedSessionContractImplementor session) {
    if (!(entity.getIdentifierMapping() instanceof BasicValuedModelPart)) {
      rows.replaceAll(
          row ->
              id(
                  entity,
                  (row instanceof Object[] parts ? Arrays.asList(parts) : List.of(row)).iterator(),
                  session));
    }
    return rows;
  }

  private static Object id(
      EntityMappingType entity, Iterator<?> values, SharedSessionContractImplementor session) {
    return value(entity.getIdentifierMapping(), values, session);
  }

  private static Object value(
      ModelPart part, Iterator<?> values, SharedSessionContractImplementor session) {
    if (part instanceof EntityAssociationMapping reference) {
      EntityMappingType target = reference.getAssociatedEntityMappingType();
      if (!reference.isReferenceToPrimaryKey()) {
        return requireNonNull(
            target
                .getEntityPersister()
                .loadByUniqueKey(
                    requireNonNull(Mappings.referencedAttribute(reference)),
                    value(reference.getForeignKeyDescriptor().getTargetPart(), values, session),
                    session));
      }
      return session.internalLoad(
          target.getEntityName(), id(target, values, session), false, false);
    } else if (!(part instanceof EmbeddableValuedModelPart)) {
      return values.next();
    }
    EmbeddableMappingType type =
        part instanceof CompositeIdentifierMapping id
            ? id.getMappedIdEmbeddableTypeDescriptor()
            : ((EmbeddableValuedModelPart) part).getEmbeddableTypeDescriptor();
    List<Object> parts = new ArrayList<>();
    type.forEachAttributeMapping(inner -> parts.add(value(inner, values, session)));
    return type.getRepresentationStrategy().getInstantiator().instantiate(parts::toArray);
  }
}
