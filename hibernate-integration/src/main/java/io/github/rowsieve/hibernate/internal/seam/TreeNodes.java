package io.github.rowsieve.hibernate.internal.seam;

import java.util.List;
import org.hibernate.persister.internal.SqlFragmentPredicate;
import org.hibernate.sql.ast.spi.AbstractSqlAstWalker;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.spi.StringBuilderSqlAppender;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.FunctionExpression;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.results.internal.SqlSelectionImpl;
import org.jspecify.annotations.Nullable;

/** The nodes of a SQL tree whose classes are internal, or are not in every version. */
public final class TreeNodes {
  private static final List<Class<?>> PAGE_PARAMETERS =
      HibernateVersion.SINCE_7_4
          ? List.of(
              HibernateVersion.requireClass("org.hibernate.sql.exec.internal.OffsetJdbcParameter"),
              HibernateVersion.requireClass("org.hibernate.sql.exec.internal.LimitJdbcParameter"))
          : List.of();

  private TreeNodes() {}

  public static SqlSelection selection(int position, Expression expression) {
    return new SqlSelectionImpl(position, expression);
  }

  /** A condition that is SQL text. */
  public static Predicate fragment(String sql) {
    return new SqlFragmentPredicate(sql);
  }

  /** Whether a condition is SQL text, as that of a {@code @SQLRestriction} is. */
  public static boolean isFragment(Predicate condition) {
    return condition instanceof SqlFragmentPredicate;
  }

  /**
   * Whether an offset or a limit stands for the application's first or maximum result. Before 7.4
   * those are never in the tree.
   */
  public static boolean isPageParameter(@Nullable Expression expression) {
    return expression != null && PAGE_PARAMETERS.contains(expression.getClass());
  }

  /** Hibernate's walker, with a step for conditions that are SQL text. */
  public abstract static class Walker extends AbstractSqlAstWalker {
    protected Walker() {}

    protected void visitFragment(String sql) {}

    @Override
    public final void visitSqlFragmentPredicate(SqlFragmentPredicate predicate) {
      visitFragment(predicate.getSqlFragment());
    }
  }

  /**
   * The SQL with which a call starts. HQL's {@code function} and {@code column} take any text as a
   * name.
   */
  public static String startOf(FunctionExpression call) {
    if (!call.getFunctionName().equals("column")
        || !(call instanceof SelfRenderingExpression column)) {
      return call.getFunctionName() + "()";
    }
    // Only rendering tells the column's name, and that needs no translator.
    StringBuilder sql = new StringBuilder();
    column.renderToSql(new StringBuilderSqlAppender(sql), null, null);
    return sql.toString();
  }
}
