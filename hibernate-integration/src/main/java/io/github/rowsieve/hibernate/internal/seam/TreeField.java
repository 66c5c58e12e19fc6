package io.github.rowsieve.hibernate.internal.seam;

import java.lang.reflect.Field;
import org.hibernate.sql.ast.tree.AbstractUpdateOrDeleteStatement;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.insert.ConflictClause;
import org.hibernate.sql.ast.tree.select.QueryPart;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectClause;
import org.jspecify.annotations.Nullable;

/** The clauses of a SQL tree's nodes that have no setter. */
public enum TreeField {
  WHERE(QuerySpec.class, "whereClauseRestrictions"),
  HAVING(QuerySpec.class, "havingClauseRestrictions"),
  SELECTIONS(SelectClause.class, "sqlSelections"),
  ROOTS(FromClause.class, "roots"),
  RESTRICTION(AbstractUpdateOrDeleteStatement.class, "restriction"),
  ORDER(QueryPart.class, "sortSpecifications"),
  OFFSET(QueryPart.class, "offsetClauseExpression"),
  FETCH(QueryPart.class, "fetchClauseExpression"),
  JOIN_TYPE(TableGroupJoin.class, "joinType"),
  ON(TableGroupJoin.class, "predicate"),
  CONFLICT_CONDITION(ConflictClause.class, "predicate"),
  CONFLICT_ASSIGNMENTS(ConflictClause.class, "assignments");

  @SuppressWarnings("ImmutableEnumChecker") // It is never changed.
  private final PrivateField field;

  TreeField(Class<?> owner, String name) {
    field = PrivateField.of(owner, name);
  }

  Field field() {
    return field.field();
  }

  public @Nullable Object get(Object node) {
    return field.get(node);
  }

  /** Only for a tree that nobody shares yet. */
  public void set(Object node, @Nullable Object value) {
    field.set(node, value);
  }
}
