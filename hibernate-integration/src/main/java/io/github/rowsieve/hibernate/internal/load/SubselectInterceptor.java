package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.BoundKeys;
import io.github.rowsieve.hibernate.internal.seam.SubselectLoaders;
import io.github.rowsieve.hibernate.internal.seam.TreeField;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.SubselectFetch;
import org.hibernate.loader.ast.spi.CollectionLoader;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.SqlTuple;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.predicate.InSubQueryPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;

/**
 * Stands around the method of a collection's persister that repeats a query to find its owners
 * again. Under rules, the same query may find other rows by then, and Hibernate would take each
 * owner that it missed to have no elements. So the owners' keys stand in for it.
 */
public final class SubselectInterceptor {
  private SubselectInterceptor() {}

  public static CollectionLoader createSubSelectLoader(
      @This CollectionPersister persister,
      @Argument(0) SubselectFetch owners,
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Callable<CollectionLoader> standard)
      throws Exception {
    CollectionLoader loader = standard.call();
    QuerySpec query = SubselectLoaders.queryOf(loader);
    List<Predicate> conditions =
        new ArrayList<>(SqlTrees.conjuncts(query.getWhereClauseRestrictions()));
    conditions.replaceAll(
        condition ->
            condition instanceof InSubQueryPredicate repeated
                    && readsProtected(repeated, Guard.of(session.getFactory()))
                ? byKeys(repeated.getTestExpression(), persister, owners, session)
                : condition);
    TreeField.WHERE.set(query, SqlTrees.and(conditions));
    return loader;
  }

  private static boolean readsProtected(InSubQueryPredicate repeated, Guard guard) {
    SelectBlock.Finder tree = new SelectBlock.Finder();
    repeated.accept(tree);
    return tree.hasRawSql
        || !guard.sqlInReads().pieces().isEmpty()
        || tree.blocks.stream()
            .flatMap(block -> block.from.stream())
            .flatMap(joined -> joined.tables().stream())
            .anyMatch(
                table ->
                    !(table instanceof NamedTableReference named)
                        || named.getTableExpression().startsWith("(")
                        || !guard.tables().exposedBy(named.getTableExpression()).isEmpty());
  }

  @SuppressWarnings("removal") // Only the type finds a key that is not the id.
  private static Predicate byKeys(
      Expression key,
      CollectionPersister persister,
      SubselectFetch owners,
      SharedSessionContractImplementor session) {
    PersistenceContext context = session.getPersistenceContextInternal();
    List<Object> keys =
        owners.getResultingEntityKeys().stream()
            .map(context::getEntity)
            .filter(persister.getOwnerEntityPersister().getMappedClass()::isInstance)
            .map(owner -> persister.getCollectionType().getKeyOfOwner(owner, session))
            .filter(Objects::nonNull)
            .toList();
    List<ColumnReference> columns =
        (key instanceof SqlTuple tuple ? tuple.getExpressions() : List.of(key))
            .stream().map(Expression::getColumnReference).toList();
    return new BoundKeys(persister.getAttributeMapping().getKeyDescriptor(), columns, session)
        .contain(keys);
  }
}
