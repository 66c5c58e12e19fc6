package io.github.rowsieve.hibernate.internal.tree;

import io.github.rowsieve.hibernate.internal.sql.SqlName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.sql.ast.tree.SqlAstNode;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingSqlFragmentExpression;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.jspecify.annotations.Nullable;

/** The table aliases and subqueries that a part of a tree mentions. */
public final class ReferencedAliases extends TreeWalker {
  private final Set<String> aliases = new HashSet<>();
  private final Set<String> columns = new HashSet<>();
  private final Set<QuerySpec> queries = new HashSet<>();
  private final List<String> texts = new ArrayList<>();
  private boolean opaque;

  private ReferencedAliases() {}

  public static ReferencedAliases of(@Nullable SqlAstNode node) {
    ReferencedAliases mentions = new ReferencedAliases();
    if (node != null) {
      node.accept(mentions);
    }
    return mentions;
  }

  /** A node that cannot be looked into may read any table. */
  public boolean readsAny(Collection<String> wanted) {
    return wanted.stream().anyMatch(alias -> opaque || names(alias));
  }

  public boolean names(String alias) {
    return aliases.contains(alias) || texts.stream().anyMatch(text -> text.contains(alias + "."));
  }

  public boolean namesColumn(String alias, String column) {
    return columns.contains(alias + "." + column);
  }

  /** The columns that it reads through an alias, in lower case and without quotes. */
  public Set<String> columnsOf(String alias) {
    return Stream.concat(columns.stream(), texts.stream())
        .flatMap(text -> SqlName.columnsAfter(Pattern.quote(alias), text))
        .collect(Collectors.toSet());
  }

  /** Whether it has a subquery, or a node that cannot be looked into. */
  public boolean hasSubquery() {
    return opaque || !queries.isEmpty();
  }

  /** Whether it is the same for every row. */
  public boolean isConstant() {
    return !hasSubquery() && aliases.isEmpty() && texts.isEmpty();
  }

  public boolean contains(QuerySpec query) {
    return queries.contains(query);
  }

  @Override
  public void visitQuerySpec(QuerySpec query) {
    queries.add(query);
    super.visitQuerySpec(query);
  }

  @Override
  public void visitColumnReference(ColumnReference column) {
    aliases.add(column.getQualifier());
    columns.add(column.getQualifier() + "." + column.getColumnExpression());
  }

  @Override
  protected void visitFragment(String sql) {
    texts.add(sql);
  }

  @Override
  public void visitFilterPredicate(FilterPredicate predicate) {
    predicate.getFragments().forEach(fragment -> texts.add(fragment.getSqlFragment()));
  }

  @Override
  public void visitSelfRenderingExpression(SelfRenderingExpression expression) {
    if (expression instanceof SelfRenderingSqlFragmentExpression fragment) {
      texts.add(fragment.getExpression());
    } else {
      opaque |= !(expression instanceof FunctionExpression);
      super.visitSelfRenderingExpression(expression);
    }
  }
}
