package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManagerFactory;
import org.hibernate.SessionFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;

/**
 * Stops start-up where a jar has lost all of RowSieve's service files. Hibernate then runs none of
 * its code, and an application under Spring need never call it.
 */
final class HooksCheck implements SmartInitializingSingleton {
  private final ListableBeanFactory beans;

  HooksCheck(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    for (EntityManagerFactory factory :
        beans.getBeansOfType(EntityManagerFactory.class, false, true).values()) {
      if (factory instanceof SessionFactory) {
        // Any call on a factory throws if its hooks are missing.
        RowSieve.roles(factory);
      }
    }
  }
}
