package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.hibernate.query.sqm.tree.from.SqmFrom;
import org.hibernate.query.sqm.tree.select.SqmQueryGroup;
import org.hibernate.query.sqm.tree.select.SqmQueryPart;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.ast.tree.select.SortSpecification;

/** The SQL tree of an HQL or Criteria query, with what the tree itself does not show. */
final class QueryStatement extends SelectStatement {
  private final boolean selectsAllowed;
  private final IdentityHashMap<List<SortSpecification>, List<SortSpecification>> orders =
      new IdentityHashMap<>();
  private final Set<NavigablePath> writtenFetches = new HashSet<>();

  QueryStatement(SelectStatement tree, SqmSelectStatement<?> sqm) {
    super(tree, tree.getQueryPart(), tree.getDomainResultDescriptors());
    selectsAllowed = AllowedMarker.isIn(sqm.getQueryPart());
    collectFetches(sqm.getQueryPart());
  }

  /**
   * Drops empty conditions, such as the mark of {@code select allowed}, and saves the query from
   * Hibernate's full join emulation, which changes its order and WHERE while it renders them.
   */
  void protectFromRendering(QuerySpec query) {
    List<Predicate> conditions = SqlTrees.conjuncts(query.getWhereClauseRestrictions());
    PrivateField.WHERE.set(query, conditions.isEmpty() ? null : SqlTrees.and(conditions));
    if (query.hasSortSpecifications()) {
      orders.put(query.getSortSpecifications(), List.copyOf(query.getSortSpecifications()));
    }
  }

  /** Makes the tree fit to be rendered once more. */
  void restoreOrders() {
    orders.forEach(
        (order, original) -> {
          order.clear();
          order.addAll(original);
        });
  }

  private void collectFetches(SqmQueryPart<?> part) {
    if (part instanceof SqmQueryGroup<?> group) {
      group.getQueryParts().forEach(this::collectFetches);
    } else {
      part.getFirstQuerySpec().getFromClause().getRoots().forEach(this::collectFetches);
    }
  }

  private void collectFetches(SqmFrom<?, ?> from) {
    writtenFetches.add(from.getNavigablePath());
    from.getSqmJoins().forEach(this::collectFetches);
    from.getSqmTreats().forEach(this::collectFetches);
  }

  boolean selectsAllowed() {
    return selectsAllowed;
  }

  /** Whether the query's author wrote this join, rather than an entity graph or a fetch profile. */
  boolean isWritten(NavigablePath path) {
    return writtenFetches.contains(path);
  }
}
