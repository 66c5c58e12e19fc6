package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.internal.cdibeans.CdiBeans;
import io.github.rowsieve.hibernate.internal.scope.Callbacks;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.cfg.ManagedBeanSettings;
import org.hibernate.engine.config.spi.ConfigurationService;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/**
 * The application's access provider and listeners for one factory, from settings or else from CDI.
 */
final class ApplicationCallbacks implements Callbacks {
  private final SessionFactoryImplementor factory;
  private final @Nullable AccessProvider provider;
  private final List<AccessListener> listeners;

  /** Null without CDI, whose classes may then be absent. */
  private final @Nullable CdiBeans beans;

  private record Adapter(AccessListener listener) implements Callbacks.Listener {
    @Override
    public void denied(AccessViolationException violation, @Nullable UserAccess access) {
      listener.denied(violation, access);
    }

    @Override
    public void privilegedEntry(String origin, @Nullable UserAccess access) {
      listener.privilegedEntry(origin, access);
    }
  }

  ApplicationCallbacks(SessionFactoryImplementor factory) {
    Map<String, Object> settings =
        factory.getServiceRegistry().requireService(ConfigurationService.class).getSettings();
    ClassLoaderService classes =
        factory.getServiceRegistry().requireService(ClassLoaderService.class);
    Object one = settings.get(RowSieveSettings.ACCESS_PROVIDER);
    Object named = settings.getOrDefault(RowSieveSettings.ACCESS_LISTENER, List.of());
    Object beanManager = settings.get(ManagedBeanSettings.JAKARTA_CDI_BEAN_MANAGER);
    Stream<?> each =
        named instanceof Collection<?> several
            ? several.stream()
            : named instanceof String names ? Stream.of(names.split(",", -1)) : Stream.of(named);
    this.factory = factory;
    this.provider =
        one == null
            ? null
            : instance(one, AccessProvider.class, RowSieveSettings.ACCESS_PROVIDER, classes);
    this.listeners =
        each.map(
                listener ->
                    instance(
                        listener, AccessListener.class, RowSieveSettings.ACCESS_LISTENER, classes))
            .toList();
    this.beans =
        beanManager == null ? null : CdiBeans.of(beanManager, factory.getServiceRegistry());
  }

  private static <T> T instance(
      Object setting, Class<T> type, String name, ClassLoaderService classes) {
    String expected =
        "The setting "
            + name
            + " must be an "
            + type.getSimpleName()
            + ", or a public class of one with a public constructor that takes nothing";
    Object value = SettingsReader.instantiate(setting, expected, classes);
    if (!type.isInstance(value)) {
      throw new IllegalArgumentException(expected + ", but is " + setting + ".");
    }
    return type.cast(value);
  }

  @Override
  public @Nullable Supplier<@Nullable UserAccess> provider() {
    AccessProvider found = provider != null || beans == null ? provider : beans.provider();
    return found == null ? null : () -> found.access(factory);
  }

  @Override
  public List<Callbacks.Listener> listeners() {
    return Stream.concat(
            listeners.stream(), beans == null ? Stream.empty() : beans.listeners().stream())
        .<Callbacks.Listener>map(Adapter::new)
        .toList();
  }

  @Override
  public boolean mayListen() {
    return beans != null || !listeners.isEmpty();
  }
}
