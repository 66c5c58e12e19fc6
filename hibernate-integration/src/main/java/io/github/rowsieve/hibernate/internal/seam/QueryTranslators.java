package io.github.rowsieve.hibernate.internal.seam;

import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.Map;
import java.util.Objects;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.sql.SqmTranslation;
import org.hibernate.query.sqm.sql.SqmTranslator;
import org.hibernate.query.sqm.sql.SqmTranslatorFactory;
import org.hibernate.query.sqm.sql.StandardSqmTranslation;
import org.hibernate.query.sqm.sql.StandardSqmTranslatorFactory;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.insert.SqmInsertStatement;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.sql.ast.spi.SqlAstCreationContext;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/** Has Hibernate turn a query into a SQL tree, and shows the result to a subclass. */
@SuppressWarnings("unchecked") // A wrapper returns its translator's own kind of result.
public abstract class QueryTranslators implements SqmTranslatorFactory {
  protected QueryTranslators() {}

  /** The tree to go on with, for one that nobody shares yet. */
  protected abstract SelectStatement translated(
      SelectStatement tree, SqmSelectStatement<?> sqm, SessionFactoryImplementor factory);

  @Override
  public final SqmTranslator<SelectStatement> createSelectTranslator(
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
    Forwarding.Replacement translate =
        (arguments, original) -> {
          SqmTranslation<SelectStatement> plain = BulkStrategies.translating(translator::translate);
          return new StandardSqmTranslation<>(
              translated(plain.getSqlAst(), sqm, influencers.getSessionFactory()),
              plain.getJdbcParamsBySqmParam(),
              plain.getSqmParameterMappingModelTypeResolutions(),
              plain.getSqlExpressionResolver(),
              plain.getFromClauseAccess());
        };
    return Forwarding.wrap(SqmTranslator.class, translator, Map.of("translate", translate));
  }

  @Override
  public final SqmTranslator<? extends MutationStatement> createMutationTranslator(
      SqmDmlStatement<?> sqm,
      QueryOptions options,
      DomainParameterXref xref,
      QueryParameterBindings bindings,
      LoadQueryInfluencers influencers,
      SqlAstCreationContext context) {
    SqmTranslator<? extends MutationStatement> translator =
        standard(context)
            .createMutationTranslator(sqm, options, xref, bindings, influencers, context);
    Forwarding.Replacement translate =
        (arguments, original) -> {
          SqmTranslation<? extends MutationStatement> translation =
              BulkStrategies.translating(translator::translate);
          if (sqm instanceof SqmInsertStatement) {
            InsertTargets.note(
                translation.getSqlAst(), sqm.getTarget().getModel().getHibernateEntityName());
          }
          return translation;
        };
    return Forwarding.wrap(SqmTranslator.class, translator, Map.of("translate", translate));
  }

  private static SqmTranslatorFactory standard(SqlAstCreationContext context) {
    return Objects.requireNonNullElseGet(
        context.getDialect().getSqmTranslatorFactory(), StandardSqmTranslatorFactory::new);
  }
}
