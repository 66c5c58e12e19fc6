package io.github.rowsieve.hibernate.internal.seam;

import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import org.hibernate.resource.beans.container.spi.BeanContainer;
import org.jspecify.annotations.Nullable;

/** Hibernate's link to CDI. It is used by reflection, since CDI's classes may be absent. */
public final class CdiContainers {
  private static final Class<?> CONTAINER =
      HibernateVersion.requireClass(
          "org.hibernate.resource.beans.container.internal.CdiBasedBeanContainer");

  private CdiContainers() {}

  public static boolean isCdi(@Nullable BeanContainer container) {
    return CONTAINER.isInstance(container);
  }

  /** Null until CDI is ready. */
  public static @Nullable Object beanManagerOf(BeanContainer container) {
    try {
      return Reflection.invoke(CONTAINER.getMethod("getUsableBeanManager"), container);
    } catch (IllegalStateException notReady) {
      return null;
    } catch (NoSuchMethodException e) {
      throw new NoSuchMethodError(e.getMessage());
    }
  }
}
