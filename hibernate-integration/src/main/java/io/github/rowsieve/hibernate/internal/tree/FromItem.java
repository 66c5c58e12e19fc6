package io.github.rowsieve.hibernate.internal.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.from.CorrelatedTableGroup;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.from.TableReferenceJoin;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/** One table group of a FROM clause, with the join that brings it in. Compares by identity. */
public final class FromItem {
  private final TableGroup group;
  private final @Nullable TableGroupJoin join;
  private final @Nullable FromItem parent;
  private final boolean nested;

  private FromItem(
      TableGroup group, @Nullable TableGroupJoin join, @Nullable FromItem parent, boolean nested) {
    this.group = group;
    this.join = join;
    this.parent = parent;
    this.nested = nested;
  }

  /** The groups that are rendered, in the order of the SQL. */
  public static List<FromItem> flatten(FromClause from) {
    List<FromItem> all = new ArrayList<>();
    // A correlated root repeats an outer table, and Hibernate lists its joins as roots of their
    // own.
    from.getRoots().stream()
        .filter(root -> !(root instanceof CorrelatedTableGroup))
        .forEach(root -> add(root, null, null, false, all));
    return all;
  }

  private static void add(
      TableGroup group,
      @Nullable TableGroupJoin join,
      @Nullable FromItem parent,
      boolean nested,
      List<FromItem> all) {
    boolean rendered = group.isInitialized() && !group.isVirtual();
    FromItem owner =
        rendered ? new FromItem(group, parent == null ? null : join, parent, nested) : parent;
    if (rendered) {
      all.add(owner);
    }
    group
        .getNestedTableGroupJoins()
        .forEach(inner -> add(inner.getJoinedGroup(), inner, owner, rendered || nested, all));
    group
        .getTableGroupJoins()
        .forEach(next -> add(next.getJoinedGroup(), next, owner, !rendered && nested, all));
  }

  public TableGroup group() {
    return group;
  }

  /** Null for a root. */
  public @Nullable TableGroupJoin join() {
    return join;
  }

  /** The group that it is joined to. */
  public @Nullable FromItem parent() {
    return parent;
  }

  /** Whether it stands in brackets with its parent, which is then joined as a whole. */
  public boolean isNested() {
    return nested;
  }

  public @Nullable Predicate on() {
    return join == null ? null : join.getPredicate();
  }

  public SqlAstJoinType type() {
    return join == null ? SqlAstJoinType.CROSS : join.getJoinType();
  }

  /** Whether its join may leave the tables before it without a row. */
  public boolean preservesOwnRows() {
    return type() == SqlAstJoinType.RIGHT || type() == SqlAstJoinType.FULL;
  }

  public boolean descendsFrom(FromItem other) {
    return parent != null && (parent == other || parent.descendsFrom(other));
  }

  public FromItem root() {
    return parent == null ? this : parent.root();
  }

  public String alias() {
    return group.getPrimaryTableReference().getIdentificationVariable();
  }

  public List<TableReference> tables() {
    return Stream.<TableReference>concat(
            Stream.of(group.getPrimaryTableReference()),
            group.getTableReferenceJoins().stream()
                .map(TableReferenceJoin::getJoinedTableReference))
        .toList();
  }

  public List<String> aliases() {
    return tables().stream()
        .map(TableReference::getIdentificationVariable)
        .filter(Objects::nonNull)
        .toList();
  }
}
