package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.hql.RecursionLimit;
import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/** The bindings of one execution: the statement's own, and the user's values for its filters. */
public final class FilterValues implements JdbcParameterBindings {
  private final JdbcParameterBindings statement;
  private final List<JdbcParameterBinding> values = new ArrayList<>();

  /** What a rendering adds stays out of the statement's own bindings. */
  private @Nullable IdentityHashMap<JdbcParameter, JdbcParameterBinding> added;

  private boolean readsClock;

  public FilterValues(JdbcParameterBindings statement) {
    this.statement = statement;
  }

  /** Stands in cached SQL for whichever value an execution has at its index. */
  static final class Marker extends SqlParameter {
    private final int index;

    Marker(JdbcMapping mapping, int index) {
      super(mapping);
      this.index = index;
    }
  }

  /**
   * Takes a filter's values from the parameters.
   *
   * @throws RuleException if one is unset or of the wrong type
   */
  public FilterUse add(CompiledFilter filter, Need need, Parameters parameters) {
    int first = values.size();
    readsClock |= filter.readsClock;
    if (filter.recurses) {
      parameters.get(RecursionLimit.PARAMETER);
    }
    List<FilterUse.Markers> sizes = new ArrayList<>(filter.parameters().size());
    try {
      for (FilterParameter parameter : filter.parameters()) {
        List<JdbcParameterBinding> bound = parameter.bind(parameters);
        values.addAll(bound);
        sizes.add(new FilterUse.Markers(bound.size(), parameter.arrayType(bound)));
      }
    } catch (Mistake mistake) {
      throw mistake.about(need.entity() + ", " + need.right());
    }
    return new FilterUse(
        filter,
        first,
        sizes,
        "",
        filter.joined == null ? null : add(filter.joined, need, parameters));
  }

  /** Equal for the markers of one filter's value, and for no others. */
  public static Object identityOf(JdbcParameterBinder binder) {
    return binder instanceof Marker marker ? marker.index : new Object();
  }

  /** Adds a relational value of the guard's own, and returns its marker. */
  public JdbcParameter add(JdbcMapping type, Object value) {
    values.add(SqlParameter.binding(type, value));
    return new Marker(type, values.size() - 1);
  }

  /** Whether one of the filters reads the time, so that no cache may keep the result. */
  public boolean readsClock() {
    return readsClock;
  }

  /** The filters' values in a form that compares by content. */
  public List<?> forCacheKey() {
    return values.stream().map(binding -> comparable(binding.getBindValue())).toList();
  }

  private static @Nullable Object comparable(@Nullable Object value) {
    if (value instanceof Object[] array) {
      return Stream.of(array).map(FilterValues::comparable).toList();
    }
    return value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value;
  }

  @Override
  public JdbcParameterBinding getBinding(JdbcParameter parameter) {
    if (parameter instanceof Marker marker) {
      return values.get(marker.index);
    }
    JdbcParameterBinding own = added == null ? null : added.get(parameter);
    return own != null ? own : statement.getBinding(parameter);
  }

  @Override
  public void addBinding(JdbcParameter parameter, JdbcParameterBinding binding) {
    if (added == null) {
      added = new IdentityHashMap<>();
    }
    added.put(parameter, binding);
  }

  @Override
  public Collection<JdbcParameterBinding> getBindings() {
    return statement.getBindings();
  }

  @Override
  public void visitBindings(BiConsumer<JdbcParameter, JdbcParameterBinding> action) {
    statement.visitBindings(action);
  }
}
