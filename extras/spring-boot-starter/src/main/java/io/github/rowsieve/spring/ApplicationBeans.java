package io.github.rowsieve.spring;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieveSettings;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Hands the application's provider and listeners to RowSieve. They may use repositories, which open
 * sessions while they are being created, so they are taken only once all beans exist.
 */
final class ApplicationBeans implements SmartInitializingSingleton {
  private final ListableBeanFactory beans;
  private volatile @Nullable AccessProvider provider;
  private volatile List<AccessListener> listeners = List.of();

  ApplicationBeans(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    provider = beans.getBean(AccessProvider.class);
    listeners = beans.getBeanProvider(AccessListener.class).orderedStream().toList();
  }

  void addTo(Map<String, Object> settings) {
    beans
        .getBeanProvider(Policy.class)
        .ifAvailable(policy -> settings.put(RowSieveSettings.POLICY, policy));
    if (beans.getBeanNamesForType(EntityManagerFactory.class, true, false).length > 1) {
      settings.put(RowSieveSettings.SEVERAL_UNITS, true);
    }
    settings.putIfAbsent(RowSieveSettings.ACCESS_PROVIDER, (AccessProvider) this::access);
    if (beans.getBeanNamesForType(AccessListener.class, true, false).length > 0) {
      settings.putIfAbsent(RowSieveSettings.ACCESS_LISTENER, new AllListeners());
    }
  }

  private @Nullable UserAccess access(EntityManagerFactory factory) {
    AccessProvider ready = provider;
    if (ready == null) {
      return null;
    }
    PlatformTransactionManager transactions =
        isAboutToBindSession()
            ? beans.getBeanProvider(PlatformTransactionManager.class).getIfUnique()
            : null;
    if (transactions == null) {
      return ready.access(factory);
    }
    TransactionTemplate apart = new TransactionTemplate(transactions);
    apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
    return apart.execute(status -> Optional.ofNullable(ready.access(factory))).orElse(null);
  }

  /**
   * Under propagation SUPPORTS, Spring would bind a session of the provider's in place of the new
   * one.
   */
  private static boolean isAboutToBindSession() {
    return TransactionSynchronizationManager.isSynchronizationActive()
        && !TransactionSynchronizationManager.isActualTransactionActive();
  }

  private final class AllListeners implements AccessListener {
    @Override
    public void denied(AccessViolationException violation, @Nullable UserAccess access) {
      listeners.forEach(listener -> listener.denied(violation, access));
    }

    @Override
    public void privilegedEntry(String origin, @Nullable UserAccess access) {
      listeners.forEach(listener -> listener.privilegedEntry(origin, access));
    }
  }
}
