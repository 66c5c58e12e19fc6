package io.github.rowsieve.hibernate.internal.statement;

import java.util.List;
import org.hibernate.query.sqm.NodeBuilder;
import org.hibernate.query.sqm.SemanticQueryWalker;
import org.hibernate.query.sqm.tree.SqmCopyContext;
import org.hibernate.query.sqm.tree.domain.SqmDerivedRoot;
import org.hibernate.query.sqm.tree.predicate.SqmBooleanExpressionPredicate;
import org.hibernate.query.sqm.tree.predicate.SqmJunctionPredicate;
import org.hibernate.query.sqm.tree.predicate.SqmPredicate;
import org.hibernate.query.sqm.tree.select.SqmQueryPart;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.jspecify.annotations.Nullable;

/**
 * Marks a query as {@code select allowed}. It is a condition in WHERE that renders as nothing, and
 * so survives the copies that Hibernate makes for counting, sorting and keyset paging.
 */
@SuppressWarnings("serial")
public final class AllowedMarker extends SqmBooleanExpressionPredicate {

  public AllowedMarker(NodeBuilder builder) {
    super(builder.literal(true), builder);
  }

  @Override
  public AllowedMarker copy(SqmCopyContext context) {
    return new AllowedMarker(nodeBuilder());
  }

  @Override
  public <T> T accept(SemanticQueryWalker<T> walker) {
    return walker.visitJunctionPredicate(
        new SqmJunctionPredicate(BooleanOperator.AND, List.of(), nodeBuilder()));
  }

  @Override
  public boolean isCompatible(Object other) {
    return other instanceof AllowedMarker;
  }

  @Override
  public int cacheHashCode() {
    return super.cacheHashCode() + 1;
  }

  /** Counting may have moved the marked query into a derived table. */
  public static boolean isIn(SqmQueryPart<?> part) {
    SqmQuerySpec<?> query = part.getFirstQuerySpec();
    return isIn(query.getRestriction())
        || query.getFromClause().getRoots().stream()
            .anyMatch(
                root ->
                    root instanceof SqmDerivedRoot<?> derived
                        && isIn(derived.getQueryPart().getQueryPart()));
  }

  private static boolean isIn(@Nullable SqmPredicate predicate) {
    return predicate instanceof AllowedMarker
        || (predicate instanceof SqmJunctionPredicate junction
            && junction.getPredicates().stream().anyMatch(AllowedMarker::isIn));
  }
}
