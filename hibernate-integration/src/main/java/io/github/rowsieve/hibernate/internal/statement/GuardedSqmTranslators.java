package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.Forwarding;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import io.github.rowsieve.hibernate.internal.session.Guard;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.sql.SqmTranslation;
import org.hibernate.query.sqm.sql.SqmTranslator;
import org.hibernate.query.sqm.sql.SqmTranslatorFactory;
import org.hibernate.query.sqm.sql.StandardSqmTranslation;
import org.hibernate.query.sqm.sql.StandardSqmTranslatorFactory;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.spi.SqlAstCreationContext;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/** Lets Hibernate turn a query into a SQL tree, then notes what the guard must know about it. */
public final class GuardedSqmTranslators implements SqmTranslatorFactory {

  @Override
  @SuppressWarnings("unchecked") // The wrapper returns the translator's own kind of result.
  public SqmTranslator<SelectStatement> createSelectTranslator(
      SqmSelectStatement<?> sqm,
      QueryOptions options,
      DomainParameterXref xref,
      QueryParameterBindings bindings,
      LoadQueryInfluencers influencers,
      SqlAstCreationContext context,
      boolean deduplicate) {
    SqmTranslator<SelectStatement> translator =
        standard(context)
            .createSelectTranslator(
                sqm, options, xref, bindings, influencers, context, deduplicate);
    Guard guard = Guard.of(influencers.getSessionFactory());
    if (!guard.isActive() && !AllowedMarker.isIn(sqm.getQueryPart())) {
      return translator;
    }
    return Forwarding.wrap(
        SqmTranslator.class,
        translator,
        Map.of("translate", (arguments, original) -> annotate(translator.translate(), sqm, guard)));
  }

  @Override
  public SqmTranslator<? extends MutationStatement> createMutationTranslator(
      SqmDmlStatement<?> sqm,
      QueryOptions options,
      DomainParameterXref xref,
      QueryParameterBindings bindings,
      LoadQueryInfluencers influencers,
      SqlAstCreationContext context) {
    return standard(context)
        .createMutationTranslator(sqm, options, xref, bindings, influencers, context);
  }

  private static SqmTranslatorFactory standard(SqlAstCreationContext context) {
    return Objects.requireNonNullElseGet(
        context.getDialect().getSqmTranslatorFactory(), StandardSqmTranslatorFactory::new);
  }

  private static SqmTranslation<SelectStatement> annotate(
      SqmTranslation<SelectStatement> translation, SqmSelectStatement<?> sqm, Guard guard) {
    QueryStatement statement = new QueryStatement(translation.getSqlAst(), sqm);
    statement.accept(
        new TreeWalker() {
          @Override
          public void visitQuerySpec(QuerySpec query) {
            if (statement.selectsAllowed()) {
              // Drops the mark, which is an empty condition. Nobody shares the tree yet.
              List<Predicate> conditions = SqlTrees.conjuncts(query.getWhereClauseRestrictions());
              PrivateField.WHERE.set(query, conditions.isEmpty() ? null : SqlTrees.and(conditions));
            }
            if (Joined.flatten(query.getFromClause()).stream()
                .anyMatch(joined -> joined.type() == SqlAstJoinType.FULL)) {
              statement.noteFullJoin();
            }
            // Hibernate drops a to-one join that nothing reads, though a forbidden row would not
            // match it.
            query
                .getFromClause()
                .visitTableGroups(
                    group -> {
                      if (!group.isInitialized()
                          && group.getModelPart() instanceof ToOneAttributeMapping toOne
                          && guard.guards(toOne.getEntityMappingType())
                          && group.getNavigablePath().isAliased()) {
                        group.getPrimaryTableReference();
                      }
                    });
            super.visitQuerySpec(query);
          }
        });
    return new StandardSqmTranslation<>(
        statement,
        translation.getJdbcParamsBySqmParam(),
        translation.getSqmParameterMappingModelTypeResolutions(),
        translation.getSqlExpressionResolver(),
        translation.getFromClauseAccess());
  }
}
