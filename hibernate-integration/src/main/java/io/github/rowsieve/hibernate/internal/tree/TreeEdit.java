package io.github.rowsieve.hibernate.internal.tree;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.TreeCopy;
import io.github.rowsieve.hibernate.internal.seam.TreeField;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.insert.ConflictClause;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SortSpecification;
import org.hibernate.sql.ast.tree.update.Assignment;
import org.hibernate.sql.ast.tree.update.UpdateStatement;
import org.jspecify.annotations.Nullable;

/**
 * Changes for one rendering of a shared SQL tree. They are made to a copy, and never to the tree.
 */
public final class TreeEdit {
  private final IdentityHashMap<Object, Map<TreeField, @Nullable Object>> replacements =
      new IdentityHashMap<>();

  /** A copy, with the changes, of the tree or of a statement that is built from its parts. */
  public <S extends Statement> S applyTo(S statement) {
    return TreeCopy.of(statement, replacements);
  }

  public void addToWhere(QuerySpec query, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setWhere(query, both((Predicate) get(TreeField.WHERE, query), conditions));
    }
  }

  public void addToWhere(UpdateStatement update, List<Predicate> conditions) {
    set(TreeField.RESTRICTION, update, both(update.getRestriction(), conditions));
  }

  public void setWhere(QuerySpec query, Predicate condition) {
    set(TreeField.WHERE, query, condition);
  }

  public void setHaving(QuerySpec query, Predicate condition) {
    set(TreeField.HAVING, query, condition);
  }

  public void sortFirstBy(QuerySpec query, SortSpecification first) {
    List<SortSpecification> order = new ArrayList<>(List.of(first));
    query.visitSortSpecifications(order::add);
    set(TreeField.ORDER, query, order);
  }

  /** Adds a table after the query's own, with no join. */
  public void addRoot(QuerySpec query, TableGroup root) {
    List<TableGroup> roots = new ArrayList<>(query.getFromClause().getRoots());
    roots.add(root);
    set(TreeField.ROOTS, query.getFromClause(), roots);
  }

  /** Adds columns after the query's own. */
  public void addSelections(QuerySpec query, List<SqlSelection> last) {
    List<SqlSelection> selections = new ArrayList<>(query.getSelectClause().getSqlSelections());
    selections.addAll(last);
    set(TreeField.SELECTIONS, query.getSelectClause(), selections);
  }

  /** Makes a query whose limit, if it has one, counts rows return its first rows. */
  public void setLimit(QuerySpec query, Expression rows) {
    set(TreeField.OFFSET, query, null);
    set(TreeField.FETCH, query, rows);
  }

  public void addToOn(FromItem joined, List<Predicate> conditions) {
    if (!conditions.isEmpty()) {
      setOn(joined, both((Predicate) get(TreeField.ON, requireNonNull(joined.join())), conditions));
    }
  }

  public void setOn(FromItem joined, @Nullable Predicate condition) {
    set(TreeField.ON, requireNonNull(joined.join()), condition);
  }

  public void setConflictAction(
      ConflictClause conflict, List<Assignment> assignments, @Nullable Predicate condition) {
    set(TreeField.CONFLICT_ASSIGNMENTS, conflict, assignments);
    set(TreeField.CONFLICT_CONDITION, conflict, condition);
  }

  /** The kind of a join after the changes so far. */
  public SqlAstJoinType typeOf(FromItem joined) {
    TableGroupJoin join = joined.join();
    return join == null
        ? joined.type()
        : (SqlAstJoinType) requireNonNull(get(TreeField.JOIN_TYPE, join));
  }

  /**
   * Makes an inner or cross join a left join, unless it is a part of its parent, as the elements of
   * a link table are.
   */
  public void makeOptional(FromItem joined) {
    TableGroupJoin join = joined.join();
    SqlAstJoinType type = typeOf(joined);
    boolean boundToParent = joined.isNested() && !Mappings.isToOne(joined.group().getModelPart());
    if (join == null
        || boundToParent
        || (type != SqlAstJoinType.INNER && type != SqlAstJoinType.CROSS)) {
      return;
    }
    set(TreeField.JOIN_TYPE, join, SqlAstJoinType.LEFT);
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

  private @Nullable Object get(TreeField field, Object node) {
    Map<TreeField, @Nullable Object> replaced = replacements.get(node);
    return replaced != null && replaced.containsKey(field) ? replaced.get(field) : field.get(node);
  }

  private void set(TreeField field, Object node, @Nullable Object value) {
    replacements.computeIfAbsent(node, unused -> new HashMap<>()).put(field, value);
  }
}
