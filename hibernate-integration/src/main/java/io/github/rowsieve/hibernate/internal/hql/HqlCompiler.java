package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.seam.HqlTranslation;
import io.github.rowsieve.hibernate.internal.seam.TreeField;
import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.SubclassJoins;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.hql.HqlTranslator;
import org.hibernate.query.sqm.ComparisonOperator;
import org.hibernate.query.sqm.tree.domain.SqmFkExpression;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.expression.SqmFunction;
import org.hibernate.query.sqm.tree.expression.SqmHqlNumericLiteral;
import org.hibernate.query.sqm.tree.expression.SqmLiteral;
import org.hibernate.query.sqm.tree.expression.SqmNamedParameter;
import org.hibernate.query.sqm.tree.predicate.SqmComparisonPredicate;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.query.sqm.tree.select.SqmSelectClause;
import org.hibernate.sql.ast.SqlAstWalker;
import org.hibernate.sql.ast.spi.SqlAliasBaseGenerator;
import org.hibernate.sql.ast.spi.SqlAliasBaseManager;
import org.hibernate.sql.ast.spi.SqlAstQueryPartProcessingState;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.expression.UnparsedNumericLiteral;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.ComparisonPredicate;
import org.hibernate.sql.ast.tree.predicate.GroupedPredicate;
import org.hibernate.sql.ast.tree.predicate.NegatedPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.predicate.SelfRenderingPredicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectClause;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.jspecify.annotations.Nullable;

/** Translates RowSieve's own HQL, past the guard and apart from any session. */
public final class HqlCompiler {
  /** Starts the name of a parameter whose cast is for HQL's type checks alone. */
  static final String TYPED = "t";

  /** Names a function of one argument, around which a cast is for those checks alone too. */
  static final String AS_IS = "rowsieve_as_is";

  /**
   * Names a function around a condition that is SQL text. It is compared with 1 for HQL's sake, and
   * stands alone in SQL, where an index can serve it.
   */
  static final String CONDITION = "rowsieve_condition";

  private final SessionFactoryImplementor factory;
  private final HqlTranslator parser;
  private final String aliasStem;

  /**
   * Takes the stem of its table aliases. A filter's must differ from those of any statement that it
   * stands in; Hibernate's own stems have no underscore.
   */
  public HqlCompiler(SessionFactoryImplementor factory, String aliasStem) {
    this.factory = factory;
    this.aliasStem = aliasStem;
    this.parser = HqlTranslation.defaultParser(factory);
  }

  /**
   * Takes the HQL, what to put in place of each named parameter, and the mapping's filters if they
   * are to apply.
   */
  public SelectStatement toTree(
      String hql, Function<String, JdbcParameter> parameters, @Nullable MappingFilters filters) {
    return toTree(hql, parameters, filters, query -> List.of());
  }

  /**
   * For a query that the caller adds conditions to. Takes what finds their columns, whose tables
   * then stay in it.
   */
  public SelectStatement toTree(String hql, Function<QuerySpec, List<ColumnReference>> needed) {
    return toTree(
        hql,
        name -> {
          throw new IllegalStateException(name);
        },
        null,
        needed);
  }

  private SelectStatement toTree(
      String hql,
      Function<String, JdbcParameter> parameters,
      @Nullable MappingFilters filters,
      Function<QuerySpec, List<ColumnReference>> needed) {
    SqlAliasBaseManager aliases = new SqlAliasBaseManager();
    List<QuerySpec> selects = new ArrayList<>();
    PrunedTables pruned = new PrunedTables();
    SelectStatement tree =
        new HqlTranslation(
            parser.translate(hql, null),
            filters == null ? new LoadQueryInfluencers(factory) : filters.influencers()) {

          @Override
          public SqlAliasBaseGenerator getSqlAliasBaseGenerator() {
            return stem -> aliases.createSqlAliasBase(aliasStem);
          }

          @Override
          public QuerySpec visitQuerySpec(SqmQuerySpec<?> asked) {
            QuerySpec translated = super.visitQuerySpec(asked);
            CollectionJoins.mend(asked, translated);
            if (filters != null) {
              translated
                  .getFromClause()
                  .visitTableGroupJoins(join -> filters.addToElements(join, this));
            }
            selects.add(translated);
            return translated;
          }

          // Hibernate can add a table only while it translates.
          @Override
          public SelectClause visitSelectClause(SqmSelectClause asked) {
            if (getCurrentProcessingState() instanceof SqlAstQueryPartProcessingState state
                && state.getInflightQueryPart() instanceof QuerySpec query
                && query.isRoot()) {
              needed.apply(query).forEach(pruned::noteNeeded);
            }
            return super.visitSelectClause(asked);
          }

          @Override
          protected void registerTypeUsage(TableGroup group) {
            pruned.noteTypeAsked(group);
            super.registerTypeUsage(group);
          }

          @Override
          protected void pruneTableGroupJoins() {

            selects.forEach(pruned::remember);
            super.pruneTableGroupJoins();
          }

          @Override
          public Object visitFkExpression(SqmFkExpression<?> key) {
            Object result = super.visitFkExpression(key);
            return result instanceof ColumnReference column && isInSelectList()
                ? SqlTrees.selectable(column)
                : result;
          }

          @Override
          public ComparisonPredicate visitComparisonPredicate(SqmComparisonPredicate comparison) {
            if (comparison.getLeftHandExpression() instanceof SqmFunction<?> cast
                && cast.getFunctionName().equals("cast")
                && cast.getArguments().get(0) instanceof SqmFunction<?> function
                && function.getFunctionName().equals(CONDITION)) {
              SelfRenderingExpression sql =
                  (SelfRenderingExpression)
                      visitFunction((SqmFunction<?>) function.getArguments().get(0));
              Predicate condition = new GroupedPredicate(new SelfRenderingPredicate(sql));
              // HQL turns NOT into the opposite comparison.
              boolean negated =
                  comparison.isNegated()
                      == (comparison.getSqmOperator() == ComparisonOperator.EQUAL);
              return new ComparisonPredicate(sql, ComparisonOperator.EQUAL, sql) {
                @Override
                public void accept(SqlAstWalker walker) {
                  (negated ? new NegatedPredicate(condition) : condition).accept(walker);
                }
              };
            }
            return super.visitComparisonPredicate(comparison);
          }

          @Override
          public Expression visitFunction(SqmFunction<?> function) {
            if (function.getFunctionName().equals(IdColumns.FUNCTION)) {
              return IdColumns.column(
                  (SqmPath<?>) function.getArguments().get(0),
                  ((Number) ((SqmLiteral<?>) function.getArguments().get(1)).getLiteralValue())
                      .intValue(),
                  this);
            }
            if (function.getFunctionName().equals("cast")
                && function.getArguments().get(0) instanceof SqmFunction<?> inner
                && inner.getFunctionName().equals(AS_IS)) {
              return visitFunction((SqmFunction<?>) inner.getArguments().get(0));
            }
            return function.getFunctionName().equals("cast")
                    && function.getArguments().get(0) instanceof SqmNamedParameter<?> parameter
                    && parameter.getName().startsWith(TYPED)
                ? visitNamedParameterExpression(parameter)
                : super.visitFunction(function);
          }

          // Hibernate would pass a number through the converter of a column nearby. A rule's
          // numbers that need one are bound.
          @Override
          public <N extends Number> Expression visitHqlNumericLiteral(
              SqmHqlNumericLiteral<N> number) {
            return new UnparsedNumericLiteral<>(
                number.getUnparsedLiteralValue(),
                number.getTypeCategory(),
                factory.getTypeConfiguration().getBasicTypeForJavaType(number.getJavaType()));
          }

          @Override
          public Expression visitNamedParameterExpression(SqmNamedParameter<?> parameter) {
            return parameters.apply(parameter.getName());
          }
        }.translate().getSqlAst();
    pruned.restoreThoseReadBy(tree);
    if (filters != null) {
      selects.forEach(filters::prepare);
    }

    SubclassJoins.keepToOwnClass(tree);
    return tree;
  }

  /**
   * The query's conditions, less the {@code @SQLRestriction} of its root: that hides rows, but
   * forbids none.
   */
  public static List<Predicate> withoutRootRestriction(QuerySpec query) {
    return withoutRestriction(query.getWhereClauseRestrictions());
  }

  /** Takes the {@code @SQLRestriction}s off the query's joins. */
  public static void dropJoinRestrictions(QuerySpec query) {
    query
        .getFromClause()
        .visitTableGroupJoins(
            join -> {
              if (join.getPredicate() != null) {
                TreeField.ON.set(join, SqlTrees.and(withoutRestriction(join.getPredicate())));
              }
            });
  }

  private static List<Predicate> withoutRestriction(@Nullable Predicate condition) {
    return SqlTrees.conjuncts(condition).stream()
        .filter(predicate -> !TreeNodes.isFragment(predicate))
        .toList();
  }
}
