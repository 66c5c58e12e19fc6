package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SortSpecification;
import org.jspecify.annotations.Nullable;

/**
 * Changes for one rendering of a shared SQL tree. They are made to a copy, and never to the tree.
 */
final class TreeEdit {
  private final IdentityHashMap<Object, Map<Field, @Nullable Object>> replacements =
      new IdentityHashMap<>();

  /** A copy, with the changes, of the tree or of a statement that is built from its parts. */
  <S extends Statement> S applyTo(S statement) {
    return TreeCopy.of(statement, replacements);
  }

  void addToWhere(QuerySpec query, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setWhere(query, both((Predicate) get(PrivateField.WHERE, query), conditions));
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

  /** Adds columns after the query's own. */
  void addSelections(QuerySpec query, List<SqlSelection> last) {
    List<SqlSelection> selections = new ArrayList<>(query.getSelectClause().getSqlSelections());
    selections.addAll(last);
    set(PrivateField.SELECTIONS, query.getSelectClause(), selections);
  }

  /** Makes a query whose limit, if it has one, counts rows return its first rows. */
  void setLimit(QuerySpec query, Expression rows) {
    set(PrivateField.OFFSET, query, null);
    set(PrivateField.FETCH, query, rows);
  }

  void addToOn(Joined joined, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setOn(
          joined,
          both((Predicate) get(PrivateField.ON, requireNonNull(joined.join())), conditions));
    }
  }

  void setOn(Joined joined, @Nullable Predicate condition) {
    set(PrivateField.ON, requireNonNull(joined.join()), condition);
  }

  /** The kind of a join after the changes so far. */
  SqlAstJoinType typeOf(Joined joined) {
    TableGroupJoin join = joined.join();
    return join == null
        ? joined.type()
        : (SqlAstJoinType) requireNonNull(get(PrivateField.JOIN_TYPE, join));
  }

  /**
   * Makes an inner or cross join a left join, unless it is a part of its parent, as the elements of
   * a link table are.
   */
  void makeOptional(Joined joined) {
    TableGroupJoin join = joined.join();
    SqlAstJoinType type = typeOf(joined);
    boolean boundToParent =
        joined.isNested() && !(joined.group().getModelPart() instanceof ToOneAttributeMapping);
    if (join == null
        || boundToParent
        || (type != SqlAstJoinType.INNER && type != SqlAstJoinType.CROSS)) {
      return;
    }
    set(PrivateField.JOIN_TYPE, join, SqlAstJoinType.LEFT);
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

  private @Nullable Object get(PrivateField field, Object node) {
    Map<Field, @Nullable Object> replaced = replacements.get(node);
    return replaced != null && replaced.containsKey(field.field())
        ? replaced.get(field.field())
        : field.get(node);
  }

  private void set(PrivateField field, Object node, @Nullable Object value) {
    replacements.computeIfAbsent(node, unused -> new HashMap<>()).put(field.field(), value);
  }
}
