package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.ModelPartContainer;
import org.hibernate.metamodel.model.domain.internal.AnyDiscriminatorSqmPath;
import org.hibernate.query.hql.HqlTranslator;
import org.hibernate.query.hql.internal.StandardHqlTranslator;
import org.hibernate.query.hql.spi.SqmCreationOptions;
import org.hibernate.query.internal.ParameterMetadataImpl;
import org.hibernate.query.internal.QueryParameterBindingsImpl;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.internal.SqmCreationOptionsStandard;
import org.hibernate.query.sqm.sql.FromClauseIndex;
import org.hibernate.query.sqm.sql.SqmTranslation;
import org.hibernate.query.sqm.sql.internal.StandardSqmTranslator;
import org.hibernate.query.sqm.tree.SqmStatement;
import org.hibernate.query.sqm.tree.domain.SqmAnyValuedSimplePath;
import org.hibernate.query.sqm.tree.domain.SqmBasicValuedSimplePath;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.from.SqmFrom;
import org.hibernate.sql.ast.Clause;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.from.PluralTableGroup;
import org.hibernate.sql.ast.tree.from.StandardVirtualTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.jspecify.annotations.Nullable;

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

  @Override
  public Expression visitBasicValuedPath(SqmBasicValuedSimplePath<?> path) {
    joinNothingFor(path.getLhs());
    return super.visitBasicValuedPath(path);
  }

  @Override
  public Expression visitAnyDiscriminatorTypeExpression(AnyDiscriminatorSqmPath<?> path) {
    joinNothingFor(path.getLhs());
    return super.visitAnyDiscriminatorTypeExpression(path);
  }

  /**
   * The type and key of an {@code @Any} are its owner's columns. Early 7.4 releases would join all
   * its targets to read them, in a subquery by inner joins that no row meets.
   */
  private void joinNothingFor(@Nullable SqmPath<?> path) {
    FromClauseIndex groups = getFromClauseIndex();
    if (!(path instanceof SqmAnyValuedSimplePath<?>)
        || groups.findTableGroup(path.getNavigablePath()) != null) {
      return;
    }
    Deque<String> names = new ArrayDeque<>();
    SqmPath<?> owner = path;
    while (!(owner instanceof SqmFrom<?, ?>)) {
      names.push(owner.getReferencedPathSource().getPathName());
      owner = requireNonNull(owner.getLhs());
    }
    TableGroup group = groups.getTableGroup(owner.getNavigablePath());
    TableGroup holder =
        group instanceof PluralTableGroup collection ? collection.getElementTableGroup() : group;
    ModelPartContainer part = holder.getModelPart();
    for (String name : names) {
      part = (ModelPartContainer) part.findSubPart(name, null);
    }
    groups.register(
        path, new StandardVirtualTableGroup(path.getNavigablePath(), part, holder, false));
  }

  protected final boolean isInSelectList() {
    return getCurrentClauseStack().getCurrent() == Clause.SELECT;
  }

  @Override
  public SqmTranslation<SelectStatement> translate() {
    return BulkStrategies.translating(super::translate);
  }
}
