package io.github.rowsieve.hibernate.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.SafeMode;
import io.github.rowsieve.cdi.RowSieveExtension;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.Extension;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.hibernate.resource.beans.container.spi.ExtendedBeanManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A container that has not found RowSieve's extension. */
class LostCdiExtensionTest {
  @RegisterExtension static final Database db = Shop.database();

  @ApplicationScoped
  public static class Plugins {
    @SafeMode
    public void run() {}
  }

  @ApplicationScoped
  public static class Plain {}

  /** Builds the unit before any bean is known, as a server may. */
  public static class EarlyUnit implements Extension {
    void build(@Observes BeforeBeanDiscovery discovery, BeanManager beans) {
      start(beans);
    }
  }

  private static SeContainer container(Class<?> bean, Extension... extensions) {
    return SeContainerInitializer.newInstance()
        .disableDiscovery()
        .addExtensions(extensions)
        .addBeanClasses(bean)
        .initialize();
  }

  private static void start(Object beanManager) {
    db.start(Policy.builder(), "jakarta.persistence.bean.manager", beanManager);
  }

  private static void assertRefused(ThrowingCallable work) {
    assertThatThrownBy(work)
        .hasStackTraceContaining("cannot open the scopes of " + Plugins.class.getName())
        .hasStackTraceContaining("META-INF/services/jakarta.enterprise.inject.spi.Extension")
        .hasStackTraceContaining("ServicesResourceTransformer");
  }

  @Test
  void aBeanThatAsksForAScopeStopsTheUnit() {
    try (SeContainer container = container(Plugins.class)) {
      assertRefused(() -> start(container.getBeanManager()));
    }
  }

  @Test
  void aUnitOlderThanTheBeansOpensNoSession() {
    try (SeContainer container = container(Plugins.class, new EarlyUnit())) {
      assertThat(container.isRunning()).isTrue();
      assertRefused(db.factory()::createEntityManager);
    }
  }

  @Test
  void aServerThatAnnouncesItsContainerLaterOpensNoSession() {
    List<ExtendedBeanManager.LifecycleListener> waiting = new ArrayList<>();
    start((ExtendedBeanManager) waiting::add);
    assertThat(waiting).as("listeners, of which a server may take only one").hasSize(1);
    try (SeContainer container = container(Plugins.class)) {
      waiting.get(0).beanManagerInitialized(container.getBeanManager());
      assertRefused(db.factory()::createEntityManager);
    }
  }

  @Test
  void theExtensionIsNeededOnlyForScopes() {
    try (SeContainer container = container(Plain.class)) {
      start(container.getBeanManager());
      db.run(null, em -> assertThat(RowSieve.access(em)).isEmpty());
    }
    try (SeContainer container =
        container(Plugins.class, new RowSieveExtension(), new EarlyUnit())) {
      assertThat(container.isRunning()).isTrue();
      db.run(null, em -> assertThat(RowSieve.access(em)).isEmpty());
    }
  }
}
