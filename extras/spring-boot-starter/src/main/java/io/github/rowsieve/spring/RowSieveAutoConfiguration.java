package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.AccessProvider;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.web.servlet.HandlerExceptionResolver;
import tools.jackson.databind.JacksonModule;

/** Sets RowSieve up from the application's properties and beans. */
@AutoConfiguration
@EnableConfigurationProperties(RowSieveProperties.class)
public final class RowSieveAutoConfiguration {
  static final String SETTINGS = "rowSieveSettings";

  RowSieveAutoConfiguration() {}

  @Bean
  static FactorySettings rowSieveFactorySettings(ListableBeanFactory beans) {
    return new FactorySettings(beans);
  }

  @Bean
  static AllowedQueries.Installer rowSieveAllowedQueries(ListableBeanFactory beans) {
    return new AllowedQueries.Installer(beans);
  }

  @Bean
  static BeanAdvice rowSieveBeanAdvice() {
    return new BeanAdvice();
  }

  @Bean
  @ConditionalOnMissingBean
  AccessProvider rowSieveAccessProvider(
      ObjectProvider<RoleHierarchy> hierarchy, ObjectProvider<SessionParameters> parameters) {
    return new SecurityContextAccess(
        hierarchy.getIfAvailable(), parameters.orderedStream().toList());
  }

  @Bean
  ApplicationBeans rowSieveApplicationBeans(ListableBeanFactory beans) {
    return new ApplicationBeans(beans);
  }

  @Bean(FactoriesCheck.NAME)
  @ConditionalOnMissingBean
  FactoriesCheck rowSieveFactoriesCheck(ApplicationContext context) {
    return new FactoriesCheck(context);
  }

  /**
   * It is found by its name alone, so that it never stands in for an application's own generator.
   */
  @Bean(name = AccessKeys.NAME, defaultCandidate = false)
  KeyGenerator rowSieveKeyGenerator(ListableBeanFactory beans) {
    return new AccessKeys(beans);
  }

  @Bean
  SharedCacheWarnings rowSieveSharedCacheWarnings(ConfigurableListableBeanFactory beans) {
    return new SharedCacheWarnings(beans);
  }

  @Bean(SETTINGS)
  HibernatePropertiesCustomizer rowSieveSettings(
      RowSieveProperties properties, ApplicationBeans beans) {
    return settings -> {
      properties.addTo(settings);
      beans.addTo(settings);
    };
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(JacksonModule.class)
  static class Json {
    @Bean
    JacksonModule rowSieveJacksonModule() {
      return JacksonReferences.module();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  @ConditionalOnClass(HandlerExceptionResolver.class)
  static class Web {
    /** Spring Security's filters stand at -100. */
    private static final int INSIDE_SECURITY = -99;

    @Bean
    FilterRegistrationBean<RequestFilter> rowSieveRequestFilter() {
      FilterRegistrationBean<RequestFilter> registration =
          new FilterRegistrationBean<>(new RequestFilter());
      registration.setOrder(INSIDE_SECURITY);
      return registration;
    }

    @Bean
    HandlerExceptionResolver rowSieveViolationResolver(
        ObjectProvider<HandlerExceptionResolver> all) {
      return new ViolationResolver(all::orderedStream);
    }
  }
}
