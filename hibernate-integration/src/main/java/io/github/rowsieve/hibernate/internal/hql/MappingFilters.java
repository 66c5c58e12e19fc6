package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.FilterParameters;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Selection;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Filter;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.ast.SqlAstWalker;
import org.hibernate.sql.ast.spi.AbstractSqlAstWalker;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.tree.from.PluralTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.from.TableReferenceJoin;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.jspecify.annotations.Nullable;

/**
 * Keeps {@code @TenantId} and auto-enabled filters in force on the tables that a rule reads. A
 * compiled rule serves all sessions, so their parameters become parameters of the rule. They hold
 * even where a session has disabled the filter, which must not widen anyone's access.
 */
public final class MappingFilters {
  /** Starts names that no rule can write. The filter's name and the parameter's follow. */
  private static final String PREFIX = "filter ";

  /**
   * A parameter that is added to the tenant's filter: 1 for the root tenant, who sees all tenants.
   */
  private static final String ROOT = "root";

  private final SessionFactoryImplementor factory;
  private final Model model;
  private final Map<String, Filter> filters = new TreeMap<>();

  public MappingFilters(SessionFactoryImplementor factory, Model model) {
    this.factory = factory;
    this.model = model;
    factory.getAutoEnabledFilters().forEach(this::add);
    if (factory.getDefinedFilterNames().contains(Mappings.TENANT_FILTER)) {
      add(factory.getFilterDefinition(Mappings.TENANT_FILTER));
    }
  }

  /** Without its resolvers, which may need a request, and reaching through references too. */
  private void add(FilterDefinition filter) {
    Map<String, JdbcMapping> types = new HashMap<>();
    filter
        .getParameterNames()
        .forEach(name -> types.put(name, filter.getParameterJdbcMapping(name)));
    types.putIfAbsent(ROOT, factory.getTypeConfiguration().getBasicTypeForJavaType(Integer.class));
    filters.put(
        filter.getFilterName(),
        FilterParameters.unsetFilter(
            new FilterDefinition(
                filter.getFilterName(),
                filter.getDefaultFilterCondition(),
                false,
                true,
                types,
                Map.of())));
  }

  /** What has Hibernate put the filters into a query. */
  LoadQueryInfluencers influencers() {
    return new LoadQueryInfluencers(factory) {
      @Override
      public boolean hasEnabledFilters() {
        return !filters.isEmpty();
      }

      @Override
      public Map<String, Filter> getEnabledFilters() {
        return filters;
      }

      @Override
      public Set<String> getEnabledFilterNames() {
        return filters.keySet();
      }

      @Override
      public @Nullable Filter getEnabledFilter(String name) {
        return filters.get(name);
      }
    };
  }

  /**
   * Gives the filters in one SELECT their parameters, and takes them off the judged row itself. The
   * tree must be complete: a walk fixes the SQL of {@code type()}, whose tables Hibernate prunes
   * last.
   */
  void prepare(QuerySpec query) {
    TableGroup judged =
        query
            .getFromClause()
            .queryTableGroups(
                group -> HqlWriter.ROOT.equals(group.getSourceAlias()) ? group : null);
    SqlAstWalker walker =
        new AbstractSqlAstWalker() {
          @Override
          public void visitFilterPredicate(FilterPredicate predicate) {
            if (judged != null) {
              predicate.getFragments().removeIf(fragment -> isOn(judged, fragment));
            }
            prepare(predicate);
          }

          @Override
          public void visitQuerySpec(QuerySpec preparedAlready) {}

          @Override
          public void visitSelectStatement(SelectStatement preparedAlready) {}
        };
    SqlTrees.conjuncts(query.getWhereClauseRestrictions())
        .forEach(condition -> condition.accept(walker));
    query
        .getFromClause()
        .visitTableGroupJoins(
            join ->
                SqlTrees.conjuncts(join.getPredicate())
                    .forEach(condition -> condition.accept(walker)));
  }

  /** Hibernate leaves an entity's filters out where a collection leads to it. */
  void addToElements(TableGroupJoin join, SqlAstCreationState state) {
    if (!filters.isEmpty()
        && join.getJoinedGroup() instanceof PluralTableGroup collection
        && collection.getModelPart().getElementDescriptor()
            instanceof EntityValuedModelPart element) {
      element
          .getEntityMappingType()
          .applyFilterRestrictions(
              join::applyPredicate, collection.getElementTableGroup(), true, filters, false, state);
    }
  }

  /** Whether the unit has any such filter. */
  static boolean existIn(SessionFactoryImplementor factory) {
    return !factory.getAutoEnabledFilters().isEmpty()
        || factory.getDefinedFilterNames().contains(Mappings.TENANT_FILTER);
  }

  private boolean isOn(TableGroup group, FilterPredicate.FilterFragmentPredicate fragment) {
    SqlText text = new SqlText(fragment.getSqlFragment(), factory.getJdbcServices().getDialect());
    return Stream.concat(
            Stream.of(group.getPrimaryTableReference()),
            group.getTableReferenceJoins().stream()
                .map(TableReferenceJoin::getJoinedTableReference))
        .anyMatch(table -> !text.renaming(table.getIdentificationVariable(), "").isEmpty());
  }

  private void prepare(FilterPredicate predicate) {
    for (FilterPredicate.FilterFragmentPredicate fragment : List.copyOf(predicate.getFragments())) {
      if (fragment.getFilterName().equals(Mappings.TENANT_FILTER)
          && fragment.getParameters().size() == 1
          && factory.getCurrentTenantIdentifierResolver() != null) {
        predicate.getFragments().remove(fragment);
        predicate.applyFragment(
            "(" + fragment.getSqlFragment() + " or 1=:" + Mappings.TENANT_FILTER + "." + ROOT + ")",
            fragment.getFilter(),
            List.of(Mappings.TENANT_PARAMETER, ROOT));
      }
    }
    predicate.getFragments().stream()
        .flatMap(fragment -> Stream.ofNullable(fragment.getParameters()).flatMap(List::stream))
        .forEach(parameter -> FilterParameters.bindLate(parameter, parameterFor(parameter)));
  }

  private FilterParameter parameterFor(FilterPredicate.FilterFragmentParameter parameter) {
    JdbcMapping type = parameter.getValueMapping();
    return FilterParameter.of(
        new Value.Bound(
            new Argument.Elements(
                PREFIX + parameter.getFilterName() + " " + parameter.getParameterName(),
                Selection.ALL),
            ValueType.of(type.getMappedJavaType().getJavaTypeClass(), type)),
        FilterParameter.Place.COMPARED,
        model,
        factory);
  }

  /** A user's parameters, and those of the filters as a session has them. */
  public static Parameters beside(Parameters user, SharedSessionContractImplementor session) {
    return name -> {
      if (!name.startsWith(PREFIX)) {
        return user.get(name);
      }
      int cut = name.lastIndexOf(' ');
      Object value = value(name.substring(PREFIX.length(), cut), name.substring(cut + 1), session);
      return value instanceof Collection<?> several ? new ArrayList<>(several) : value;
    };
  }

  private static @Nullable Object value(
      String filter, String parameter, SharedSessionContractImplementor session) {
    if (filter.equals(Mappings.TENANT_FILTER)) {
      Object tenant = session.getTenantIdentifierValue();
      CurrentTenantIdentifierResolver<Object> tenants =
          session.getFactory().getCurrentTenantIdentifierResolver();
      return parameter.equals(ROOT)
          ? Integer.valueOf(tenants != null && tenants.isRoot(tenant) ? 1 : 0)
          : tenant;
    }
    Filter enabled = session.getLoadQueryInfluencers().getEnabledFilter(filter);
    Supplier<?> resolver =
        session.getFactory().getFilterDefinition(filter).getParameterResolver(parameter);
    Object value =
        enabled != null
            ? enabled.getParameterValue(parameter)
            : resolver == null ? null : resolver.get();
    if (value == null && resolver == null) {
      throw new Mistake(
          new Problem(
              "the rule reads a table under the auto-enabled filter "
                  + filter
                  + ", whose parameter "
                  + parameter
                  + " is not set",
              "Keep the filter enabled and set its parameter, or give the parameter a resolver."));
    }
    return value;
  }
}
