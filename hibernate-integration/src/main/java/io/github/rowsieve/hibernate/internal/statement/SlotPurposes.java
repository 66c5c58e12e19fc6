package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.SqlAstNode;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.graph.DomainResultGraphNode;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.jspecify.annotations.Nullable;

/**
 * Tells why a statement reads a table: because the query names it, or to load or fetch an object.
 */
final class SlotPurposes {
  private final Statement statement;
  private final boolean writes;
  private final boolean readsEntities;

  SlotPurposes(Statement statement, boolean writes, boolean readsEntities) {
    this.statement = statement;
    this.writes = writes;
    this.readsEntities = readsEntities;
  }

  FilterSlot.Purpose of(SelectBlock block, FromItem joined) {
    if (statement instanceof QueryStatement query) {
      boolean added =
          joined.join() != null
              && (joined.group().isFetched() || tellsProxyClass(joined))
              && !query.isWritten(joined.group().getNavigablePath());
      return added && !decidesResult(query, block, joined)
          ? FilterSlot.Purpose.FETCHED
          : FilterSlot.Purpose.QUERIED;
    } else if (writes) {
      return FilterSlot.Purpose.QUERIED;
    } else if (block.outer != null
        || (!readsEntities
            && !(joined.root().group().getModelPart() instanceof PluralAttributeMapping))) {
      return FilterSlot.Purpose.LOADED;
    } else if (joined.join() != null) {
      return FilterSlot.Purpose.FETCHED;
    }
    return joined.group().getModelPart() instanceof PluralAttributeMapping
        ? FilterSlot.Purpose.ELEMENT
        : FilterSlot.Purpose.LOADED;
  }

  /** A lazy reference to a {@code @ConcreteProxy} entity is joined to learn its class. */
  private static boolean tellsProxyClass(FromItem joined) {
    EntityMappingType target = Mappings.toOneTarget(joined.group().getModelPart());
    return joined.type() == SqlAstJoinType.LEFT && target != null && target.isConcreteProxy();
  }

  /** A path in the query may reuse the join that an entity graph has added. */
  private boolean decidesResult(QueryStatement query, SelectBlock block, FromItem joined) {
    List<SqlAstNode> clauses = new ArrayList<>(block.query.getGroupByClauseExpressions());
    query.getDomainResultDescriptors().stream()
        .filter(BasicResult.class::isInstance)
        .forEach(scalar -> clauses.addAll(selectionsOf(scalar)));
    clauses.addAll(SqlTrees.conjuncts(block.query.getHavingClauseRestrictions()));
    clauses.addAll(SqlTrees.conjuncts(block.query.getWhereClauseRestrictions()));
    if (Mappings.isToOne(joined.group().getModelPart()) && block.query.hasSortSpecifications()) {
      clauses.addAll(block.query.getSortSpecifications());
    }
    return clauses.stream()
        .anyMatch(clause -> ReferencedAliases.of(clause).readsAny(joined.aliases()));
  }

  /** The selected expressions that a result is built from, in every branch of a set operation. */
  List<Expression> selectionsOf(@Nullable DomainResultGraphNode result) {
    List<Expression> expressions = new ArrayList<>();
    if (result != null && statement instanceof SelectStatement select) {
      BitSet positions = new BitSet();
      result.collectValueIndexesToCache(positions);
      select
          .getQueryPart()
          .visitQuerySpecs(
              query ->
                  query.getSelectClause().getSqlSelections().stream()
                      .filter(
                          selection ->
                              selection.getValuesArrayPosition() >= 0
                                  && positions.get(selection.getValuesArrayPosition()))
                      .forEach(selection -> expressions.add(selection.getExpression())));
    }
    return expressions;
  }
}
