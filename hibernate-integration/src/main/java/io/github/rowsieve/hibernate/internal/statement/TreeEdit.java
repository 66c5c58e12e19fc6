package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.jspecify.annotations.Nullable;

/** Changes to a shared SQL tree that last for one rendering. Closing undoes them. */
final class TreeEdit implements AutoCloseable {
  private final Deque<Runnable> undo = new ArrayDeque<>();

  void addToWhere(QuerySpec query, List<Predicate> conditions) {
    Predicate original = query.getWhereClauseRestrictions();
    if (!conditions.isEmpty()) {
      undo.push(() -> PrivateField.WHERE.set(query, original));
      PrivateField.WHERE.set(query, both(original, conditions));
    }
  }

  void addToOn(Joined joined, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setOn(joined, both(joined.on(), conditions));
    }
  }

  void setOn(Joined joined, @Nullable Predicate condition) {
    TableGroupJoin join = requireNonNull(joined.join());
    Predicate original = join.getPredicate();
    undo.push(() -> PrivateField.ON.set(join, original));
    PrivateField.ON.set(join, condition);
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
