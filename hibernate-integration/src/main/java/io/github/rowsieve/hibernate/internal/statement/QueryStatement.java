package io.github.rowsieve.hibernate.internal.statement;

import java.util.HashSet;
import java.util.Set;
import org.hibernate.query.sqm.tree.from.SqmFrom;
import org.hibernate.query.sqm.tree.select.SqmQueryGroup;
import org.hibernate.query.sqm.tree.select.SqmQueryPart;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/** The SQL tree of an HQL or Criteria query, with what the tree itself does not show. */
public final class QueryStatement extends SelectStatement {
  private final boolean selectsAllowed;

  private final Set<NavigablePath> writtenFetches = new HashSet<>();
  private boolean hasFullJoin;

  public QueryStatement(SelectStatement tree, SqmSelectStatement<?> sqm) {
    super(tree, tree.getQueryPart(), tree.getDomainResultDescriptors());
    selectsAllowed = AllowedMarker.isIn(sqm.getQueryPart());
    collectFetches(sqm.getQueryPart());
  }

  /** Hibernate's emulation of a full join changes the tree while it renders it. */
  public boolean isChangedByRendering() {
    return hasFullJoin;
  }

  public void noteFullJoin() {
    hasFullJoin = true;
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

  public boolean selectsAllowed() {
    return selectsAllowed;
  }

  /** Whether the query's author wrote this join, rather than an entity graph or a fetch profile. */
  boolean isWritten(NavigablePath path) {
    return writtenFetches.contains(path);
  }
}
