package io.github.rowsieve.hibernate.internal.seam;

import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.hql.HqlTranslator;
import org.hibernate.query.hql.internal.StandardHqlTranslator;
import org.hibernate.query.hql.spi.SqmCreationOptions;
import org.hibernate.query.internal.ParameterMetadataImpl;
import org.hibernate.query.internal.QueryParameterBindingsImpl;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.internal.SqmCreationOptionsStandard;
import org.hibernate.query.sqm.sql.internal.StandardSqmTranslator;
import org.hibernate.query.sqm.tree.SqmStatement;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/** Hibernate's translation of a select to a SQL tree, apart from any session and with no values. */
public abstract class HqlTranslation extends StandardSqmTranslator<SelectStatement> {
  protected HqlTranslation(SqmStatement<?> sqm, LoadQueryInfluencers influencers) {
    this(sqm, DomainParameterXref.from(sqm), influencers);
  }

  private HqlTranslation(
      SqmStatement<?> sqm, DomainParameterXref xref, LoadQueryInfluencers influencers) {
    super(
        sqm,
        QueryOptions.NONE,
        xref,
        xref.hasParameters()
            ? QueryParameterBindingsImpl.from(
                new ParameterMetadataImpl(xref.getQueryParameters()),
                influencers.getSessionFactory())
            : QueryParameterBindingsImpl.EMPTY,
        influencers,
        influencers.getSessionFactory().getSqlTranslationEngine(),
        false);
  }

  /** Hibernate's parser, as the application has set it up. */
  public static HqlTranslator applicationParser(SessionFactoryImplementor factory) {
    return new StandardHqlTranslator(
        factory.getQueryEngine().getCriteriaBuilder(),
        new SqmCreationOptionsStandard(factory.getSessionFactoryOptions()));
  }

  /** The parser with its default options, where the application's may ask for strict JPQL. */
  public static HqlTranslator defaultParser(SessionFactoryImplementor factory) {
    return new StandardHqlTranslator(
        factory.getQueryEngine().getCriteriaBuilder(), new SqmCreationOptions() {});
  }
}
