package io.github.rowsieve.spring;

import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Adds the {@link FactoriesCheck} to every application, also to one in which the auto-configuration
 * does not run.
 */
final class FactoriesCheckInitializer
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  @Override
  public void initialize(ConfigurableApplicationContext context) {
    if (context instanceof BeanDefinitionRegistry registry
        && !registry.containsBeanDefinition(FactoriesCheck.NAME)) {
      registry.registerBeanDefinition(
          FactoriesCheck.NAME, new RootBeanDefinition(FactoriesCheck.class));
    }
  }
}
