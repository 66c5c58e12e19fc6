package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.model.Forwarding;
import java.util.List;
import java.util.Map;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.hibernate.sql.exec.spi.Callback;
import org.hibernate.sql.exec.spi.ExecutionContext;

/**
 * The context of a guarded select. It adds the filters' values to the query cache's key, and keeps
 * subselect fetching from reusing the query's tree, which has no filters in it and is edited while
 * it renders; such collections load on their own.
 */
final class GuardedContext implements ExecutionContext {
  private final ExecutionContext context;

  private final FilterValues values;

  private record CacheKey(QueryKey.ParameterBindingsMemento query, List<?> filters)
      implements QueryKey.ParameterBindingsMemento {}

  GuardedContext(ExecutionContext context, FilterValues values) {
    this.context = context;
    this.values = values;
  }

  @Override
  public void registerLoadingEntityHolder(EntityHolder holder) {}

  @Override
  public boolean isScrollResult() {
    return context.isScrollResult();
  }

  @Override
  public SharedSessionContractImplementor getSession() {
    return context.getSession();
  }

  @Override
  public boolean isTransactionActive() {
    return context.isTransactionActive();
  }

  @Override
  public QueryOptions getQueryOptions() {
    return context.getQueryOptions();
  }

  @Override
  public LoadQueryInfluencers getLoadQueryInfluencers() {
    return context.getLoadQueryInfluencers();
  }

  @Override
  public QueryParameterBindings getQueryParameterBindings() {
    QueryParameterBindings query = context.getQueryParameterBindings();
    return Forwarding.wrap(
        QueryParameterBindings.class,
        query,
        Map.of(
            "generateQueryKeyMemento",
            (arguments, original) ->
                new CacheKey(query.generateQueryKeyMemento(getSession()), values.forCacheKey())));
  }

  @Override
  public Callback getCallback() {
    return context.getCallback();
  }

  @Override
  public boolean hasCallbackActions() {
    return context.hasCallbackActions();
  }

  @Override
  public String getQueryIdentifier(String sql) {
    return context.getQueryIdentifier(sql);
  }

  @Override
  public CollectionKey getCollectionKey() {
    return context.getCollectionKey();
  }

  @Override
  public Object getEntityInstance() {
    return context.getEntityInstance();
  }

  @Override
  public Object getEntityId() {
    return context.getEntityId();
  }

  @Override
  public String getEntityUniqueKeyAttributePath() {
    return context.getEntityUniqueKeyAttributePath();
  }

  @Override
  public Object getEntityUniqueKey() {
    return context.getEntityUniqueKey();
  }

  @Override
  public EntityMappingType getRootEntityDescriptor() {
    return context.getRootEntityDescriptor();
  }

  @Override
  public void afterStatement(LogicalConnectionImplementor connection) {
    context.afterStatement(connection);
  }

  @Override
  public boolean hasQueryExecutionToBeAddedToStatistics() {
    return context.hasQueryExecutionToBeAddedToStatistics();
  }

  @Override
  public boolean upgradeLocks() {
    return context.upgradeLocks();
  }
}
