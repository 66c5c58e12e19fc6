package io.github.rowsieve.hibernate.internal.query;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.seam.HqlTranslation;
import io.github.rowsieve.hibernate.internal.statement.AllowedMarker;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.SemanticException;
import org.hibernate.query.hql.HqlTranslator;
import org.hibernate.query.sqm.tree.SqmStatement;
import org.hibernate.query.sqm.tree.select.SqmQuerySpec;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.jspecify.annotations.Nullable;

/** Adds {@code select allowed} to HQL. Hibernate creates one for each session factory. */
public final class GuardedHqlTranslator implements HqlTranslator {
  private static final String GAP = "(?:\\s|/\\*.*?\\*/)";
  private static final Pattern TOKEN =
      Pattern.compile("(?is)'[^']*+'|\"(?:[^\"\\\\]|\\\\.)*+\"|/\\*.*?\\*/|[()]|\\bselect\\b");

  /** It is no keyword where it can be an attribute or an alias. */
  private static final Pattern KEYWORD =
      Pattern.compile("(?is)" + GAP + "++(allowed)\\b(?!\\s*+(?:[,.=<>!|]|$|(?:from|as)\\b))");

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
    int depth = 0;
    for (Matcher token = TOKEN.matcher(hql); token.find(); ) {
      depth += token.group().equals("(") ? 1 : token.group().equals(")") ? -1 : 0;
      if (token.group().equalsIgnoreCase("select")
          && (depth == 0 || hql.substring(0, token.start()).matches("[\\s(]*"))) {
        Matcher keyword = KEYWORD.matcher(hql).region(token.end(), hql.length());
        return keyword.lookingAt()
            ? hql.substring(0, keyword.start(1))
                + " ".repeat(keyword.group(1).length())
                + hql.substring(keyword.end(1))
            : hql;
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
              () -> HqlTranslation.applicationParser(owner));
      standard = translator;
    }
    return translator;
  }
}
