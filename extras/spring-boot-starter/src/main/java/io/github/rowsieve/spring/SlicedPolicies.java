package io.github.rowsieve.spring;

import io.github.rowsieve.Policy;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;

/**
 * A test slice such as {@code @DataJpaTest} skips configuration classes, and with them a {@link
 * Policy} bean.
 */
final class SlicedPolicies {
  private static final String TEST_COMPONENT =
      "org.springframework.boot.test.context.TestComponent";

  private SlicedPolicies() {}

  /** Takes a context that has no such bean. */
  static void refuse(ApplicationContext context) {
    boolean isSlice =
        !context
            .getEnvironment()
            .getProperty(EnableAutoConfiguration.ENABLED_OVERRIDE_PROPERTY, Boolean.class, true);
    if (!isSlice || !AutoConfigurationPackages.has(context)) {
      return;
    }
    ClassPathScanningCandidateComponentProvider scanner =
        new ClassPathScanningCandidateComponentProvider(true, context.getEnvironment());
    scanner.setResourceLoader(context);
    for (String root : AutoConfigurationPackages.get(context)) {
      for (BeanDefinition candidate : scanner.findCandidateComponents(root)) {
        if (candidate instanceof AnnotatedBeanDefinition component
            && declaresPolicy(component.getMetadata())
            && !isOfAnotherContext(component.getMetadata())) {
          String name = component.getMetadata().getClassName();
          throw new IllegalStateException(
              "This test slice leaves out "
                  + name
                  + ", which declares the Policy bean, so the test would run against open tables. Add @Import("
                  + ClassUtils.getShortName(name)
                  + ".class) to the test.");
        }
      }
    }
  }

  private static boolean declaresPolicy(AnnotationMetadata type) {
    return type.getAnnotatedMethods(Bean.class.getName()).stream()
        .anyMatch(
            method ->
                method.getReturnTypeName().equals(Policy.class.getName())
                    && !method.isAnnotated(Conditional.class.getName()));
  }

  /** Tests declare configurations of their own, mostly as nested classes. */
  private static boolean isOfAnotherContext(AnnotationMetadata type) {
    return type.isAnnotated(TEST_COMPONENT)
        || type.isAnnotated(SpringBootConfiguration.class.getName())
        || String.valueOf(type.getEnclosingClassName()).matches(".*(Tests?|IT)(\\$.*)?");
  }
}
