package io.github.rowsieve.hibernate.internal.seam;

import java.util.List;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.AbstractSelectionQuery;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.sqm.internal.ConcreteSqmSelectQueryPlan;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.internal.SimpleDeleteQueryPlan;
import org.hibernate.query.sqm.internal.SimpleNonSelectQueryPlan;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandlerBuildResult;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.hibernate.query.sqm.tree.SqmCopyContext;
import org.hibernate.query.sqm.tree.SqmDeleteOrUpdateStatement;
import org.hibernate.query.sqm.tree.delete.SqmDeleteStatement;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.jspecify.annotations.Nullable;

/** One run of a bulk update or delete, whose values serve the statements derived from it too. */
public final class BulkStatement {
  private final EntityPersister entity;
  private final SqmDeleteOrUpdateStatement<?> statement;
  private final DomainParameterXref parameters;
  private final @Nullable SqmMultiTableMutationStrategy strategy;
  private final DomainQueryExecutionContext context;

  BulkStatement(
      EntityPersister entity,
      SqmDeleteOrUpdateStatement<?> statement,
      DomainParameterXref parameters,
      @Nullable SqmMultiTableMutationStrategy strategy,
      DomainQueryExecutionContext context) {
    this.entity = entity;
    this.statement = statement;
    this.parameters = parameters;
    this.strategy = strategy;
    this.context = context;
  }

  public EntityPersister entity() {
    return entity;
  }

  public DomainQueryExecutionContext context() {
    return context;
  }

  /** Whether Hibernate may run it as several statements. */
  public boolean hasSeveralSteps() {
    return strategy != null;
  }

  /** A tree of the statement that may be changed, with the same parameters. */
  public SqmDeleteOrUpdateStatement<?> copy() {
    return (SqmDeleteOrUpdateStatement<?>) statement.copy(SqmCopyContext.noParamCopyContext());
  }

  /** Runs a query that is made of a copy's parts. */
  public List<Object> select(SqmSelectStatement<Object> query) {
    DomainParameterXref own = DomainParameterXref.from(query);
    return new ConcreteSqmSelectQueryPlan<>(
            query,
            AbstractSelectionQuery.CRITERIA_HQL_STRING,
            own,
            Object.class,
            null,
            context.getQueryOptions())
        .performList(OriginalBindings.of(context, parameters, own));
  }

  /** Runs a copy as Hibernate would have run the statement. */
  public int execute(SqmDeleteOrUpdateStatement<?> copy) {
    DomainParameterXref own = DomainParameterXref.from(copy);
    DomainQueryExecutionContext bound = OriginalBindings.of(context, parameters, own);
    if (strategy != null) {
      MultiTableHandlerBuildResult built = strategy.buildHandler(copy, own, bound);
      return built.multiTableHandler().execute(built.firstJdbcParameterBindings(), bound);
    }
    return (copy instanceof SqmDeleteStatement<?> delete
            ? new SimpleDeleteQueryPlan(entity, delete, own)
            : new SimpleNonSelectQueryPlan(copy, own))
        .executeUpdate(bound);
  }
}
