package io.github.rowsieve.hibernate.internal.query;

import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.proxy.Delegation;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Map;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.sql.exec.spi.ExecutionContext;

/** The context of a guarded select. It adds the filters' values to the query cache's key. */
abstract class GuardedContext implements ExecutionContext {
  private static final Delegation<GuardedContext> COMPLETE =
      new Delegation<>(MethodHandles.lookup(), GuardedContext.class, ExecutionContext.class);

  final ExecutionContext target;
  private final FilterValues values;

  private record CacheKey(QueryKey.ParameterBindingsMemento query, List<?> filters)
      implements QueryKey.ParameterBindingsMemento {}

  GuardedContext(ExecutionContext target, FilterValues values) {
    this.target = target;
    this.values = values;
  }

  static ExecutionContext of(ExecutionContext context, FilterValues values) {
    return COMPLETE.create(context, values);
  }

  @Override
  public QueryParameterBindings getQueryParameterBindings() {
    QueryParameterBindings query = target.getQueryParameterBindings();
    return Forwarding.wrap(
        QueryParameterBindings.class,
        query,
        Map.of(
            "generateQueryKeyMemento",
            (arguments, original) ->
                new CacheKey(query.generateQueryKeyMemento(getSession()), values.forCacheKey())));
  }

  @Override
  public QueryOptions getQueryOptions() {
    QueryOptions options = target.getQueryOptions();
    return values.readsClock() && Boolean.TRUE.equals(options.isResultCachingEnabled())
        ? Forwarding.wrap(
            QueryOptions.class,
            options,
            Map.of("isResultCachingEnabled", (arguments, original) -> false))
        : options;
  }
}
