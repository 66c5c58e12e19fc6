package io.github.rowsieve.hibernate.internal.filter;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.JdbcLiteral;
import org.hibernate.sql.ast.tree.expression.SqlTuple;
import org.hibernate.sql.ast.tree.predicate.InListPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.exec.internal.AbstractJdbcParameter;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;

/**
 * Makes the condition that a row has one of any number of ids, with parameters that bind
 * themselves.
 */
public final class BoundKeys {
  private static final int MAX_MARKERS = 1000;

  private final ModelPart id;
  private final SharedSessionContractImplementor session;

  public BoundKeys(ModelPart id, SharedSessionContractImplementor session) {
    this.id = id;
    this.session = session;
  }

  public Predicate contain(Expression columns, List<?> ids) {
    List<List<Object>> keys = new ArrayList<>();
    for (Object value : ids) {
      List<Object> key = new ArrayList<>();
      id.forEachJdbcValue(value, (index, jdbcValue, mapping) -> key.add(jdbcValue), session);
      keys.add(key);
    }
    // PostgreSQL and H2 limit the number of markers, and H2 would search an array anew for each
    // row.
    boolean many = keys.size() > MAX_MARKERS;
    if (many && session.getDialect() instanceof PostgreSQLDialect) {
      return inArrays(columns, keys);
    }
    return inList(
        columns,
        keys,
        many && session.getDialect() instanceof H2Dialect
            ? (type, value) -> new JdbcLiteral<>(value, type)
            : Bound::new);
  }

  private Predicate inList(
      Expression tuple,
      List<List<Object>> keys,
      BiFunction<JdbcMapping, Object, Expression> value) {
    InListPredicate in = new InListPredicate(tuple);
    keys.forEach(
        key ->
            in.addExpression(
                SqlTrees.tuple(
                    IntStream.range(0, key.size())
                        .mapToObj(i -> value.apply(id.getJdbcMapping(i), key.get(i)))
                        .toList(),
                    id)));
    return in;
  }

  /** {@code (a, b) in (select * from unnest(?, ?))}. */
  private Predicate inArrays(Expression tuple, List<List<Object>> keys) {
    List<Object> parts =
        new ArrayList<>(tuple instanceof SqlTuple ? List.of("(", tuple, ")") : List.of(tuple));
    for (int i = 0; i < id.getJdbcTypeCount(); i++) {
      int column = i;
      JdbcMapping type = id.getJdbcMapping(i);
      parts.add(i == 0 ? " in (select * from unnest(" : ",");
      parts.add(
          new Bound(
              SqlArrays.of(type, session.getFactory()),
              SqlArrays.holding(keys.stream().map(key -> key.get(column)).toList(), type)));
    }
    parts.add("))");
    return SqlTrees.text(parts);
  }

  private static final class Bound extends AbstractJdbcParameter {
    private final Object value;

    Bound(JdbcMapping mapping, Object value) {
      super(mapping);
      this.value = value;
    }

    @Override
    public void bindParameterValue(
        PreparedStatement statement,
        int position,
        JdbcParameterBindings bindings,
        ExecutionContext context)
        throws SQLException {
      bindParameterValue(getJdbcMapping(), statement, value, position, context);
    }
  }
}
