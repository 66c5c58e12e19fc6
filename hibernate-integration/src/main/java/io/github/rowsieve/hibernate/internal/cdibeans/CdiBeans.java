package io.github.rowsieve.hibernate.internal.cdibeans;

import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.internal.seam.CdiContainers;
import jakarta.enterprise.context.ContextNotActiveException;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.spi.BeanManager;
import java.util.List;
import java.util.function.Supplier;
import org.hibernate.resource.beans.container.spi.BeanContainer;
import org.hibernate.resource.beans.container.spi.ExtendedBeanManager;
import org.hibernate.resource.beans.spi.ManagedBeanRegistry;
import org.hibernate.service.ServiceRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Finds the provider and listeners among CDI's beans, on first use, when the container is ready.
 */
public final class CdiBeans {
  private volatile Supplier<@Nullable BeanManager> manager = () -> null;
  private volatile @Nullable Found found;

  private record Found(@Nullable AccessProvider provider, List<AccessListener> listeners) {}

  private CdiBeans() {}

  /** Takes the value of JPA's setting for the bean manager. */
  public static CdiBeans of(Object setting, ServiceRegistry services) {
    CdiBeans beans = new CdiBeans();
    BeanContainer container = services.requireService(ManagedBeanRegistry.class).getBeanContainer();
    if (setting instanceof ExtendedBeanManager && CdiContainers.isCdi(container)) {
      // A server may take only one listener, and Hibernate has registered its own.
      beans.manager = () -> (BeanManager) CdiContainers.beanManagerOf(container);
    } else if (setting instanceof ExtendedBeanManager later) {
      later.registerLifecycleListener(
          new ExtendedBeanManager.LifecycleListener() {
            @Override
            public void beanManagerInitialized(BeanManager ready) {
              beans.manager = () -> ready;
            }

            @Override
            public void beforeBeanManagerDestroyed(BeanManager ending) {}
          });
    } else {
      BeanManager manager = (BeanManager) setting;
      beans.manager = () -> manager;
      LostExtension.refuseIfReady(manager);
    }
    return beans;
  }

  public @Nullable AccessProvider provider() {
    return found().provider();
  }

  public List<AccessListener> listeners() {
    return found().listeners();
  }

  private Found found() {
    Found ready = found;
    BeanManager beans = ready == null ? manager.get() : null;
    if (ready == null && beans != null) {
      LostExtension.refuse(beans);
      Instance<AccessProvider> providers = beans.createInstance().select(AccessProvider.class);
      ready =
          new Found(
              providers.isUnsatisfied() ? null : whileActive(providers.get()),
              beans.createInstance().select(AccessListener.class).stream().toList());
      found = ready;
    }
    return ready != null ? ready : new Found(null, List.of());
  }

  /** Outside a request nobody is signed in. */
  private static AccessProvider whileActive(AccessProvider provider) {
    return factory -> {
      try {
        return provider.access(factory);
      } catch (ContextNotActiveException noRequest) {
        return null;
      }
    };
  }
}
