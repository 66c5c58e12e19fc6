package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.model.PlainColumns;
import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.value.SqlArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.predicate.InListPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcParametersList;
import org.hibernate.type.SqlTypes;

/** How a statement is given the keys of the rows that it asks about. */
final class KeyLists {
  private static final int MAX_MARKERS = 256;
  private static final int MAX_ARRAY = 5000;
  private static final int MIN_ARRAY = 17;
  private static final Set<Class<?>> ARRAY_ELEMENTS = Set.of(Long.class, Integer.class, UUID.class);

  /** In place of a number of markers: one array. */
  static final int ARRAY = -1;

  private final SessionFactoryImplementor factory;
  private final Dialect dialect;

  KeyLists(SessionFactoryImplementor factory) {
    this.factory = factory;
    this.dialect = factory.getJdbcServices().getDialect();
  }

  /** The keys in an order that all transactions agree on. */
  static List<?> sorted(List<?> keys, ModelPart key, SharedSessionContractImplementor session) {
    record Entry(Object key, List<Object> columns) {}
    List<Entry> entries = new ArrayList<>();
    for (Object each : keys) {
      List<Object> columns = new ArrayList<>();
      key.forEachJdbcValue(each, (index, value, mapping) -> columns.add(value), session);
      entries.add(new Entry(each, columns));
    }
    entries.sort(
        (one, other) ->
            Arrays.compare(one.columns().toArray(), other.columns().toArray(), KeyLists::compare));
    return entries.stream().map(Entry::key).toList();
  }

  @SuppressWarnings("unchecked") // Both are values of one column.
  private static int compare(Object one, Object other) {
    if (one instanceof byte[] bytes) {
      return Arrays.compareUnsigned(bytes, (byte[]) other);
    }
    // Java orders UUIDs as signed numbers, and databases do not.
    return one instanceof Comparable<?>
            && !(one instanceof UUID)
            && one.getClass().isInstance(other)
        ? ((Comparable<Object>) one).compareTo(other)
        : String.valueOf(one).compareTo(String.valueOf(other));
  }

  /**
   * Whether the database gives a key back just as it was asked for, with no padding or other case.
   */
  static boolean isSpeltOneWay(ModelPart key) {
    return IntStream.range(0, key.getJdbcTypeCount())
        .mapToObj(key::getJdbcMapping)
        .allMatch(column -> ARRAY_ELEMENTS.contains(column.getMappedJavaType().getJavaTypeClass()));
  }

  /** How many keys one statement takes. */
  int most(ModelPart key) {
    return takesArray(key) ? MAX_ARRAY : MAX_MARKERS;
  }

  /** {@link #ARRAY}, or a power of two, so that few distinct statements serve all counts. */
  int markers(ModelPart key, int count) {
    return count >= MIN_ARRAY && takesArray(key)
        ? ARRAY
        : count == 1 ? 1 : Integer.highestOneBit(count - 1) * 2;
  }

  private boolean takesArray(ModelPart key) {
    // H2 searches an array anew for each row.
    return dialect instanceof PostgreSQLDialect
        && key instanceof BasicValuedModelPart column
        && PlainColumns.isPlain(column)
        && ARRAY_ELEMENTS.contains(column.getJdbcMapping().getJdbcJavaType().getJavaTypeClass())
        && (column.getJdbcMapping().getJdbcType().isInteger()
            || column.getJdbcMapping().getJdbcType().getDdlTypeCode() == SqlTypes.UUID);
  }

  /** The condition that a row has one of the keys. It adds its parameters to the list. */
  Predicate condition(
      List<ColumnReference> columns,
      ModelPart key,
      int markers,
      JdbcParametersList.Builder parameters) {
    if (markers == ARRAY) {
      JdbcParameter array = new SqlParameter(SqlArrays.of(key.getSingleJdbcMapping(), factory));
      parameters.add(array);
      return SqlTrees.between(columns.get(0).getExpressionText() + "=any(", array, ")");
    }
    InListPredicate in = new InListPredicate(SqlTrees.tuple(columns, key));
    for (int i = 0; i < markers; i++) {
      List<SqlParameter> one =
          columns.stream().map(column -> new SqlParameter(column.getJdbcMapping())).toList();
      one.forEach(parameters::add);
      in.addExpression(SqlTrees.tuple(one, key));
    }
    return in;
  }

  void bind(
      List<?> keys,
      ModelPart key,
      JdbcParametersList parameters,
      JdbcParameterBindings bindings,
      SharedSessionContractImplementor session) {
    int markers = markers(key, keys.size());
    if (markers == ARRAY) {
      JdbcParameter array = parameters.get(0);
      bindings.addBinding(
          array,
          SqlParameter.binding(
              array.getExpressionType().getSingleJdbcMapping(),
              SqlArrays.holding(
                  keys.stream()
                      .map(
                          each ->
                              each instanceof RowQueries.StoredKey stored
                                  ? stored.columns().get(0)
                                  : each)
                      .toList(),
                  key.getSingleJdbcMapping())));
    }
    int offset = 0;
    for (int i = 0; i < markers; i++) {
      Object each = keys.get(Math.min(i, keys.size() - 1));
      if (each instanceof RowQueries.StoredKey stored) {
        for (int column = 0; column < stored.columns().size(); column++) {
          bindings.addBinding(
              parameters.get(offset++),
              SqlParameter.binding(key.getJdbcMapping(column), stored.columns().get(column)));
        }
      } else {
        offset +=
            bindings.registerParametersForEachJdbcValue(each, offset, key, parameters, session);
      }
    }
  }
}
