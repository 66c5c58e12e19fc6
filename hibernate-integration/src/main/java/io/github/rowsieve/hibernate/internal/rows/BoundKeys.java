package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.value.LongList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.JdbcLiteral;
import org.hibernate.sql.ast.tree.predicate.InListPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;

/**
 * Makes the condition that a row has one of any number of ids, with values that bind themselves.
 */
public final class BoundKeys {
  /** PostgreSQL and H2 limit the number of markers, so longer lists take other forms there. */
  private static final int MAX_MARKERS = 1000;

  private static final int KEYS_PER_GROUP = 256;

  private final ModelPart id;
  private final List<ColumnReference> columns;
  private final SharedSessionContractImplementor session;

  public BoundKeys(
      ModelPart id, List<ColumnReference> columns, SharedSessionContractImplementor session) {
    this.id = id;
    this.columns = columns;
    this.session = session;
  }

  public Predicate contain(List<?> ids) {
    List<List<Object>> keys = new ArrayList<>();
    for (Object value : ids) {
      List<Object> key = new ArrayList<>();
      id.forEachJdbcValue(value, (index, jdbcValue, mapping) -> key.add(jdbcValue), session);
      keys.add(key);
    }
    if (keys.size() > MAX_MARKERS && session.getDialect() instanceof H2Dialect) {
      return inConstants(keys);
    } else if (keys.size() > MAX_MARKERS && session.getDialect() instanceof PostgreSQLDialect) {
      List<LongList> lists =
          IntStream.range(0, columns.size())
              .boxed()
              .flatMap(
                  i -> Stream.ofNullable(LongList.of(id.getJdbcMapping(i), session.getFactory())))
              .toList();
      if (lists.size() == columns.size()) {
        return inArrays(keys, lists);
      }
    }
    return new InListPredicate(
        SqlTrees.tuple(columns, id),
        keys.stream()
            .map(
                key ->
                    SqlTrees.tuple(
                        each(i -> SqlParameter.holding(id.getJdbcMapping(i), key.get(i))), id))
            .toList());
  }

  /**
   * H2 would run a subquery anew for each row, and looks constants up at once. It cannot do that
   * for tuples, so those are tried in groups, each behind a quick test of its columns.
   */
  private Predicate inConstants(List<List<Object>> keys) {
    if (columns.size() == 1) {
      return eachColumnIn(keys);
    }
    List<Predicate> groups = new ArrayList<>();
    for (int start = 0; start < keys.size(); start += KEYS_PER_GROUP) {
      List<List<Object>> group = keys.subList(start, Math.min(keys.size(), start + KEYS_PER_GROUP));
      Predicate exactly =
          SqlTrees.or(group.stream().map(key -> eachColumnIn(List.of(key))).toList());
      groups.add(
          SqlTrees.text(
              List.of("case when ", eachColumnIn(group), " then ", exactly, " else false end")));
    }
    return SqlTrees.or(groups);
  }

  private Predicate eachColumnIn(List<List<Object>> keys) {
    return SqlTrees.and(
        each(
            i ->
                new InListPredicate(
                    columns.get(i),
                    keys.stream()
                        .<Expression>map(key -> new JdbcLiteral<>(key.get(i), id.getJdbcMapping(i)))
                        .toList())));
  }

  /** {@code (a, b) in (select * from unnest(?, ?) union all ...)}. */
  private Predicate inArrays(List<List<Object>> keys, List<LongList> lists) {
    List<List<JdbcParameterBinding>> arrays =
        each(i -> lists.get(i).bind(keys.stream().map(key -> key.get(i)).toList()));
    List<Object> parts = new ArrayList<>(List.of("(", SqlTrees.tuple(columns, id), ") in ("));
    for (int array = 0; array < arrays.get(0).size(); array++) {
      parts.add((array == 0 ? "" : " union all ") + "select * from unnest(");
      for (int i = 0; i < columns.size(); i++) {
        JdbcParameterBinding values = arrays.get(i).get(array);
        parts.addAll(
            List.of(
                i == 0 ? "cast(" : ",cast(",
                SqlParameter.holding(values.getBindType(), values.getBindValue()),
                " as " + lists.get(i).sqlType() + ")"));
      }
      parts.add(")");
    }
    parts.add(")");
    return SqlTrees.text(parts);
  }

  private <T> List<T> each(IntFunction<T> column) {
    return IntStream.range(0, columns.size()).mapToObj(column).toList();
  }
}
