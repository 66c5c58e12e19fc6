package io.github.rowsieve.spring;

import io.github.rowsieve.Policy;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.metamodel.EntityType;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.hibernate.SessionFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;

/** Stops start-up where a factory would run without the rules that the application has declared. */
final class FactoriesCheck implements SmartInitializingSingleton {
  static final String NAME = "rowSieveFactoriesCheck";

  private static final Log LOG = LogFactory.getLog("io.github.rowsieve");

  private final ApplicationContext context;

  FactoriesCheck(ApplicationContext context) {
    this.context = context;
  }

  @Override
  public void afterSingletonsInstantiated() {
    Map<String, EntityManagerFactory> factories = factoriesIn(context);
    if (factories.isEmpty()) {
      return;
    }
    // Any call on a factory throws if a jar has lost RowSieve's service files.
    factories.values().forEach(RowSieve::roles);
    Policy policy = context.getBeanProvider(Policy.class).getIfUnique();
    if (policy == null) {
      SlicedPolicies.refuse(context);
    }
    Set<Class<?>> unmapped = new HashSet<>(policy == null ? Set.of() : policy.entities());
    factories.forEach(
        (name, factory) -> {
          Set<Class<?>> mapped =
              factory.getMetamodel().getEntities().stream()
                  .map(EntityType::getJavaType)
                  .collect(Collectors.toSet());
          unmapped.removeAll(mapped);
          if (context.containsLocalBean(name)) {
            check(
                name,
                factory,
                policy != null
                    && (policy.entities().isEmpty()
                        || !Collections.disjoint(policy.entities(), mapped)));
          }
        });
    // A single factory reports this itself.
    if (factories.size() > 1 && !unmapped.isEmpty()) {
      throw new IllegalStateException(
          "The Policy bean names classes that are no entities of the factories "
              + factories.keySet()
              + ": "
              + unmapped.stream().map(Class::getName).sorted().toList()
              + ".");
    }
  }

  /** Hibernate's factories, by the names of their beans. */
  static Map<String, EntityManagerFactory> factoriesIn(ListableBeanFactory beans) {
    Map<String, EntityManagerFactory> factories =
        new TreeMap<>(
            BeanFactoryUtils.beansOfTypeIncludingAncestors(
                beans, EntityManagerFactory.class, false, true));
    factories.values().removeIf(factory -> !isHibernates(factory));
    return factories;
  }

  /** Spring's proxy may show nothing but JPA's interface. */
  private static boolean isHibernates(EntityManagerFactory factory) {
    try {
      return factory instanceof SessionFactory || factory.unwrap(SessionFactory.class) != null;
    } catch (PersistenceException otherProvider) {
      return false;
    }
  }

  private void check(String name, EntityManagerFactory factory, boolean needsPolicy) {
    Map<String, Object> declared = new TreeMap<>();
    Binder.get(context.getEnvironment())
        .bind("rowsieve", RowSieveProperties.class)
        .ifBound(properties -> properties.addTo(declared));
    Set<String> missing = new TreeSet<>(declared.keySet());
    // Without these, the factory is no more open than the application asks.
    missing.removeAll(
        Set.of(
            RowSieveSettings.DEFAULT_MODE,
            RowSieveSettings.NATIVE_SQL,
            RowSieveSettings.ESTIMATES));
    if (needsPolicy) {
      missing.add(RowSieveSettings.POLICY);
    }
    Set<String> given = factory.getProperties().keySet();
    missing.removeAll(given);
    String why =
        context.containsBean(RowSieveAutoConfiguration.SETTINGS)
            ? "It was not made by a LocalContainerEntityManagerFactoryBean or a LocalSessionFactoryBean that is a bean itself. Declare one, or pass its settings through the HibernatePropertiesCustomizer bean "
                + RowSieveAutoConfiguration.SETTINGS
                + "."
            : "RowSieve's auto-configuration has not run. Add @ImportAutoConfiguration(RowSieveAutoConfiguration.class).";
    if (!missing.isEmpty()) {
      throw new IllegalStateException(
          "The factory '"
              + name
              + "' would run without "
              + String.join(" and ", missing)
              + ", and leave rows open. "
              + why);
    } else if (!given.contains(RowSieveSettings.ACCESS_PROVIDER)) {
      LOG.warn(
          "The factory '"
              + name
              + "' does not know who is signed in, and tells no listener. "
              + why);
    }
  }
}
