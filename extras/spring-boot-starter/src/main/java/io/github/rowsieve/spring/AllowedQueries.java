package io.github.rowsieve.spring;

import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.PriorityOrdered;
import org.springframework.data.jpa.repository.query.BadJpqlGrammarException;
import org.springframework.data.jpa.repository.query.DeclaredQuery;
import org.springframework.data.jpa.repository.query.QueryEnhancer;
import org.springframework.data.jpa.repository.query.QueryEnhancerFactory;
import org.springframework.data.jpa.repository.query.QueryEnhancerSelector;
import org.springframework.data.jpa.repository.query.QueryProvider;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;

/**
 * Spring Data parses each {@code @Query} to sort and count it. This shows it the query without the
 * word {@code allowed}, and puts that back in what it writes.
 */
final class AllowedQueries implements QueryEnhancerSelector {
  /** It is no keyword where it can be an attribute or an alias. */
  private static final Pattern KEYWORD =
      Pattern.compile("(?is)(\\bselect\\s++)allowed\\b(?!\\s*+(?:[,.=<>!|]|$|(?:from|as)\\b))");

  private static final Pattern SELECT = Pattern.compile("(?i)\\s*select\\b");

  private final QueryEnhancerSelector standard;

  private AllowedQueries(QueryEnhancerSelector standard) {
    this.standard = standard;
  }

  /** Wraps the selector of each repository, which may be the application's own. */
  static final class Installer implements BeanPostProcessor, PriorityOrdered {
    private final BeanFactory beans;

    Installer(BeanFactory beans) {
      this.beans = beans;
    }

    @Override
    @SuppressWarnings("unchecked") // The field has no getter.
    public Object postProcessBeforeInitialization(Object bean, String name) {
      if (bean instanceof JpaRepositoryFactoryBean<?, ?, ?> repository) {
        Function<BeanFactory, QueryEnhancerSelector> own =
            (Function<BeanFactory, QueryEnhancerSelector>)
                new DirectFieldAccessor(repository).getPropertyValue("queryEnhancerSelectorSource");
        repository.setQueryEnhancerSelectorSource(
            new AllowedQueries(own == null ? DEFAULT_SELECTOR : own.apply(beans)));
      }
      return bean;
    }

    @Override
    public int getOrder() {
      return LOWEST_PRECEDENCE;
    }
  }

  @Override
  public QueryEnhancerFactory select(DeclaredQuery query) {
    QueryEnhancerFactory parser = standard.select(query);
    return query.isNative() || !KEYWORD.matcher(query.getQueryString()).find()
        ? parser
        : new Parser(parser);
  }

  private record Parser(QueryEnhancerFactory standard) implements QueryEnhancerFactory {
    @Override
    public boolean supports(DeclaredQuery query) {
      return standard.supports(query);
    }

    @Override
    public QueryEnhancer create(QueryProvider query) {
      Matcher keyword = KEYWORD.matcher(query.getQueryString().strip());
      if (keyword.lookingAt()) {
        return new Parsed(standard.create(DeclaredQuery.jpqlQuery(keyword.replaceFirst("$1"))));
      }
      try {
        return standard.create(query);
      } catch (BadJpqlGrammarException unknownWord) {
        throw new IllegalArgumentException(
            "In a repository, 'select allowed' works only at the start of a query. Leave the word out, and put @InMode(QueryMode.ALLOWED) on the method: "
                + query.getQueryString(),
            unknownWord);
      }
    }
  }

  private record Parsed(QueryEnhancer plain) implements QueryEnhancer {
    private static String allowed(String query) {
      Matcher select = SELECT.matcher(query);
      if (!select.lookingAt()) {
        throw new IllegalArgumentException(
            "Leave out 'allowed', and put @InMode(QueryMode.ALLOWED) on the method: " + query);
      }
      return select.replaceFirst("$0 allowed");
    }

    @Override
    public boolean hasConstructorExpression() {
      return plain.hasConstructorExpression();
    }

    @Override
    public @Nullable String detectAlias() {
      return plain.detectAlias();
    }

    @Override
    public String getProjection() {
      return plain.getProjection();
    }

    @Override
    public QueryProvider getQuery() {
      return DeclaredQuery.jpqlQuery(allowed(plain.getQuery().getQueryString()));
    }

    @Override
    public String rewrite(QueryRewriteInformation changes) {
      return allowed(plain.rewrite(changes));
    }

    @Override
    public String createCountQueryFor(@Nullable String projection) {
      return allowed(plain.createCountQueryFor(projection));
    }
  }
}
