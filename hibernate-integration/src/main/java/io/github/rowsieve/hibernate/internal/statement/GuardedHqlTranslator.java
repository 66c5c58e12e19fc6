package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.SemanticException;
import org.hibernate.query.hql.HqlTranslator;
import org.hibernate.query.hql.internal.StandardHqlTranslator;
import org.hibernate.query.sqm.internal.SqmCreationOptionsStandard;
import org.hibernate.query.sqm.tree.SqmStatement;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.jspecify.annotations.Nullable;

/** Adds {@code select allowed} to HQL. Hibernate creates one for each session factory. */
public final class GuardedHqlTranslator implements HqlTranslator {
  private static final Pattern SELECT_ALLOWED =
      Pattern.compile(
          "(?i)'(?:[^']|'')*+'|\"(?:[^\"\\\\]|\\\\.)*+\"|\\bselect\\s+(allowed)(?=\\s+[^\\s,.])(?!\\s+(?:from|as)\\b)");

  private @Nullable SessionFactoryImplementor factory;
  private volatile @Nullable HqlTranslator standard;

  public void serve(SessionFactoryImplementor owner) {
    factory = owner;
  }

  @Override
  public <R> SqmStatement<R> translate(String hql, @Nullable Class<R> resultType) {
    String plain = withoutKeyword(hql);
    if (plain.equals(hql)) {
      return standard().translate(hql, resultType);
    }
    if (!(standard().translate(plain, resultType) instanceof SqmSelectStatement<R> select)) {
      throw new SemanticException("'select allowed' may stand only in a select statement", hql);
    }
    SqmQuerySpec<R> query = select.getQueryPart().getFirstQuerySpec();
    query.applyPredicate(new AllowedMarker(query.nodeBuilder()));
    return select;
  }

  /**
   * The keyword follows the first SELECT outside brackets. It is blanked, so error positions hold.
   */
  private static String withoutKeyword(String hql) {
    Matcher match = SELECT_ALLOWED.matcher(hql);
    int depth = 0;
    int scanned = 0;
    while (match.find()) {
      for (; scanned < match.start(); scanned++) {
        depth += hql.charAt(scanned) == '(' ? 1 : hql.charAt(scanned) == ')' ? -1 : 0;
      }
      scanned = match.end();
      if (match.group(1) != null
          && (depth == 0 || hql.substring(0, match.start()).matches("[\\s(]*"))) {
        return hql.substring(0, match.start(1))
            + " ".repeat(match.group(1).length())
            + hql.substring(match.end(1));
      }
    }
    return hql;
  }

  private HqlTranslator standard() {
    HqlTranslator translator = standard;
    if (translator == null) {
      SessionFactoryImplementor owner =
          requireNonNull(factory, "RowSieve's integrator has not run");
      translator =
          Objects.requireNonNullElseGet(
              owner.getJdbcServices().getDialect().getHqlTranslator(),
              () ->
                  new StandardHqlTranslator(
                      owner.getQueryEngine().getCriteriaBuilder(),
                      new SqmCreationOptionsStandard(owner.getSessionFactoryOptions())));
      standard = translator;
    }
    return translator;
  }
}
