package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.sql.ColumnReads;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.value.ArrayType;
import java.util.Collections;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.jspecify.annotations.Nullable;

/**
 * A filter as one statement uses it: where its values start among the statement's, and how many
 * each parameter has. Equal uses render equal SQL, whoever the user is.
 */
public record FilterUse(
    CompiledFilter filter,
    int firstValue,
    List<Markers> sizes,
    String afterAlias,
    @Nullable FilterUse joined) {
  /** The same, written so that the statement's masks leave its columns alone. */
  public FilterUse readingTrueValues() {
    return new FilterUse(filter, firstValue, sizes, ColumnReads.BY_RULE, joined);
  }

  /** The table that it needs in FROM, if any. The filter must then stand in WHERE. */
  public @Nullable TableGroup table(SessionFactoryImplementor factory) {
    return joined == null ? null : SqlTrees.table(joined.on(""), LinkFilter.KEYS, factory);
  }

  /** How many markers a parameter has, and their SQL type if each is an array. */
  record Markers(int count, @Nullable ArrayType arrayType) {
    String sql(String marker) {
      return arrayType == null
          ? String.join(",", Collections.nCopies(count, marker))
          : arrayType.rows(count, marker);
    }
  }

  public FilterPredicate on(String alias) {
    return filter.predicate(alias + afterAlias, firstValue, sizes);
  }

  /** The filter on the row that an alias leads to, which takes the other alias. */
  public Predicate through(Reach reach, String alias, String reached) {
    Reach.Frame frame = reach.frame(alias, reached);
    return SqlTrees.between(frame.before(), on(frame.alias()), frame.after());
  }

  /**
   * The same as text, and with no reach on the alias itself. It adds what its markers bind to the
   * list.
   */
  public String sqlThrough(
      @Nullable Reach reach, String alias, String reached, List<JdbcParameterBinder> binders) {
    Reach.Frame frame =
        reach == null ? new Reach.Frame("", alias, "") : reach.frame(alias, reached);
    return frame.before()
        + filter.sql(frame.alias() + afterAlias, firstValue, sizes, binders)
        + frame.after();
  }
}
