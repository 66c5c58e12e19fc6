package io.github.rowsieve.spring;

import java.util.HashMap;
import java.util.Map;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.core.PriorityOrdered;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;
import org.springframework.orm.jpa.hibernate.LocalSessionFactoryBean;

/**
 * Gives the factories that an application builds itself what Boot's own gets. Their own settings
 * win.
 */
final class FactorySettings implements BeanPostProcessor, PriorityOrdered {
  private final ListableBeanFactory beans;

  FactorySettings(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof AbstractEntityManagerFactoryBean factory) {
      settings().forEach(factory.getJpaPropertyMap()::putIfAbsent);
    } else if (bean instanceof LocalSessionFactoryBean factory) {
      settings().forEach(factory.getHibernateProperties()::putIfAbsent);
    }
    return bean;
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>();
    beans
        .getBean(RowSieveAutoConfiguration.SETTINGS, HibernatePropertiesCustomizer.class)
        .customize(settings);
    return settings;
  }

  /** Another post-processor may need a repository, and so a factory. */
  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }
}
