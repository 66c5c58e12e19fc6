package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.function.SingletonSupplier;

/** Spring's usual cache key, with the access of whoever is calling. */
final class AccessKeys implements KeyGenerator {
  static final String NAME = "rowSieveKeyGenerator";

  private final Supplier<Collection<EntityManagerFactory>> factories;

  AccessKeys(ListableBeanFactory beans) {
    this.factories = SingletonSupplier.of(() -> FactoriesCheck.factoriesIn(beans).values());
  }

  @Override
  public Object generate(Object target, Method method, @Nullable Object... arguments) {
    if (factories.get().isEmpty()) {
      throw new IllegalStateException(
          NAME
              + " finds no EntityManagerFactory bean of Hibernate's, and so cannot tell users apart.");
    }
    List<Object> parts = new ArrayList<>();
    factories.get().forEach(factory -> parts.add(accessIn(factory)));
    parts.add(SimpleKeyGenerator.generateKey(arguments));
    return new SimpleKey(parts.toArray());
  }

  private static Object accessIn(EntityManagerFactory factory) {
    EntityManager bound = BoundSessions.in(TransactionSynchronizationManager.getResource(factory));
    if (bound != null) {
      return RowSieve.accessKey(bound);
    }
    try (EntityManager session = factory.createEntityManager()) {
      return RowSieve.accessKey(session);
    }
  }
}
