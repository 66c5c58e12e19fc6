package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.query.common.FetchClauseType;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SortSpecification;
import org.jspecify.annotations.Nullable;

/** Changes to a shared SQL tree that last for one rendering. Closing undoes them. */
final class TreeEdit implements AutoCloseable {
  private final Deque<Runnable> undo = new ArrayDeque<>();

  void addToWhere(QuerySpec query, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setWhere(query, both(query.getWhereClauseRestrictions(), conditions));
    }
  }

  void setWhere(QuerySpec query, Predicate condition) {
    set(PrivateField.WHERE, query, condition);
  }

  void setHaving(QuerySpec query, Predicate condition) {
    set(PrivateField.HAVING, query, condition);
  }

  void sortFirstBy(QuerySpec query, SortSpecification first) {
    List<SortSpecification> order = new ArrayList<>(List.of(first));
    query.visitSortSpecifications(order::add);
    set(PrivateField.ORDER, query, order);
  }

  /** A new list, since the readers of running statements hold the old one. */
  void addSelection(QuerySpec query, SqlSelection last) {
    List<SqlSelection> selections = new ArrayList<>(query.getSelectClause().getSqlSelections());
    selections.add(last);
    set(PrivateField.SELECTIONS, query.getSelectClause(), selections);
  }

  /** Makes the query return its first rows. */
  void setLimit(QuerySpec query, Expression rows) {
    Expression offset = query.getOffsetClauseExpression();
    Expression fetch = query.getFetchClauseExpression();
    undo.push(() -> query.setOffsetClauseExpression(offset));
    undo.push(() -> query.setFetchClauseExpression(fetch, FetchClauseType.ROWS_ONLY));
    query.setOffsetClauseExpression(null);
    query.setFetchClauseExpression(rows, FetchClauseType.ROWS_ONLY);
  }

  private void set(PrivateField field, Object node, @Nullable Object value) {
    Object original = field.get(node);
    undo.push(() -> field.set(node, original));
    field.set(node, value);
  }

  void addToOn(Joined joined, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setOn(joined, both(joined.on(), conditions));
    }
  }

  void setOn(Joined joined, @Nullable Predicate condition) {
    set(PrivateField.ON, requireNonNull(joined.join()), condition);
  }

  /** Makes an inner or cross join a left join. */
  void makeOptional(Joined joined) {
    TableGroupJoin join = joined.join();
    SqlAstJoinType original = joined.type();
    if (join == null
        || joined.isNested()
        || (original != SqlAstJoinType.INNER && original != SqlAstJoinType.CROSS)) {
      return;
    }
    undo.push(() -> join.setJoinType(original));
    join.setJoinType(SqlAstJoinType.LEFT);
    // Hibernate brackets a group whose ON names two of its tables; only then is all of it optional.
    joined.group().getTableReferenceJoins().stream()
        .filter(table -> table.getJoinType() == SqlAstJoinType.INNER)
        .findFirst()
        .ifPresent(table -> addToOn(joined, List.of(table.getPredicate())));
  }

  private static Predicate both(@Nullable Predicate original, List<Predicate> added) {
    return SqlTrees.and(
        Stream.concat(SqlTrees.conjuncts(original).stream(), added.stream()).toList());
  }

  @Override
  public void close() {
    undo.forEach(Runnable::run);
  }
}
