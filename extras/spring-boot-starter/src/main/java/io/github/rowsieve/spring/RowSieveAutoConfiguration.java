package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.AccessProvider;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.web.servlet.HandlerExceptionResolver;

/** Sets RowSieve up from the application's properties and beans. */
@AutoConfiguration
@EnableConfigurationProperties(RowSieveProperties.class)
public final class RowSieveAutoConfiguration {
  RowSieveAutoConfiguration() {}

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

  @Bean
  HooksCheck rowSieveHooksCheck(ListableBeanFactory beans) {
    return new HooksCheck(beans);
  }

  @Bean
  HibernatePropertiesCustomizer rowSieveSettings(
      RowSieveProperties properties, ApplicationBeans beans) {
    return settings -> {
      properties.addTo(settings);
      beans.addTo(settings);
    };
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
