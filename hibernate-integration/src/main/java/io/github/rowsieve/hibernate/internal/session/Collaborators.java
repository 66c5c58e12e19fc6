package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.internal.cdi.CdiBeans;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.cfg.ManagedBeanSettings;
import org.jspecify.annotations.Nullable;

/**
 * The application's access provider and listeners for one factory, from settings or else from CDI.
 */
public final class Collaborators {
  static final Collaborators NONE = new Collaborators(null, List.of(), null);

  private final @Nullable AccessProvider provider;
  private final List<AccessListener> listeners;
  private final @Nullable Container container;

  /** Stands for CDI, whose classes may be absent. */
  public interface Container {
    @Nullable AccessProvider provider();

    List<AccessListener> listeners();
  }

  private Collaborators(
      @Nullable AccessProvider provider,
      List<AccessListener> listeners,
      @Nullable Container container) {
    this.provider = provider;
    this.listeners = listeners;
    this.container = container;
  }

  static Collaborators read(Map<String, Object> settings, ClassLoaderService classes) {
    Object provider = settings.get(RowSieveSettings.ACCESS_PROVIDER);
    Object listeners = settings.getOrDefault(RowSieveSettings.ACCESS_LISTENER, List.of());
    Object beanManager = settings.get(ManagedBeanSettings.JAKARTA_CDI_BEAN_MANAGER);
    Stream<?> each =
        listeners instanceof Collection<?> several
            ? several.stream()
            : listeners instanceof String names
                ? Stream.of(names.split(",", -1))
                : Stream.of(listeners);
    return new Collaborators(
        provider == null
            ? null
            : instance(provider, AccessProvider.class, RowSieveSettings.ACCESS_PROVIDER, classes),
        each.map(
                one ->
                    instance(one, AccessListener.class, RowSieveSettings.ACCESS_LISTENER, classes))
            .toList(),
        beanManager == null ? null : CdiBeans.of(beanManager));
  }

  private static <T> T instance(
      Object setting, Class<T> type, String name, ClassLoaderService classes) {
    String expected =
        "The setting "
            + name
            + " must be an "
            + type.getSimpleName()
            + ", or a public class of one with a public constructor that takes nothing";
    Object value = Settings.instantiate(setting, expected, classes);
    if (!type.isInstance(value)) {
      throw new IllegalArgumentException(expected + ", but is " + setting + ".");
    }
    return type.cast(value);
  }

  @Nullable AccessProvider provider() {
    return provider != null || container == null ? provider : container.provider();
  }

  List<AccessListener> listeners() {
    return container == null
        ? listeners
        : Stream.concat(listeners.stream(), container.listeners().stream()).toList();
  }

  boolean mayListen() {
    return container != null || !listeners.isEmpty();
  }
}
