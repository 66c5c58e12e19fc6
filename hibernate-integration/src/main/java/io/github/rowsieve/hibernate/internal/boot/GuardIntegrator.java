package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.load.MergeListener;
import io.github.rowsieve.hibernate.internal.load.ReadListener;
import io.github.rowsieve.hibernate.internal.load.ReferenceVeil;
import io.github.rowsieve.hibernate.internal.session.Audit;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.Settings;
import io.github.rowsieve.hibernate.internal.statement.GuardedHqlTranslator;
import io.github.rowsieve.hibernate.internal.write.CheckedFlush;
import io.github.rowsieve.hibernate.internal.write.OpenDeletes;
import io.github.rowsieve.hibernate.internal.write.WriteListener;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.internal.DefaultAutoFlushEventListener;
import org.hibernate.event.internal.DefaultDeleteEventListener;
import org.hibernate.event.internal.DefaultFlushEventListener;
import org.hibernate.event.internal.DefaultLoadEventListener;
import org.hibernate.event.internal.DefaultMergeEventListener;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;
import org.hibernate.integrator.spi.Integrator;

/**
 * Sets the guard up while a session factory is built, and checks the policy once its model is
 * there.
 */
public final class GuardIntegrator implements Integrator {

  @Override
  public void integrate(
      Metadata metadata, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
    if (!ServiceFiles.areWhole(factory)) {
      UnguardedUnits.refuse(metadata, factory.getServiceRegistry());
      return;
    }
    Guard guard = Guard.of(factory);
    guard.configure(Settings.read(factory.getServiceRegistry()), metadata);
    if (factory.getSessionFactoryOptions().getCustomHqlTranslator()
        instanceof GuardedHqlTranslator translator) {
      translator.serve(factory);
    }
    Runnable restoreMappings = BootMappings.prepare(metadata, guard);
    if (guard.isActive()) {
      BlindSpots.warn(metadata, guard);
      listen(factory.getEventListenerRegistry(), guard);
    }
    factory.addObserver(new Start(guard, restoreMappings));
  }

  @SuppressWarnings({"deprecation", "removal"}) // Applications can still call replicate.
  private static void listen(EventListenerRegistry registry, Guard guard) {
    ReadListener reads = new ReadListener(guard);
    replace(registry, EventType.LOAD, DefaultLoadEventListener.class, reads);
    registry.getEventListenerGroup(EventType.LOCK).prependListener(reads);
    registry.getEventListenerGroup(EventType.INIT_COLLECTION).prependListener(reads);
    replace(registry, EventType.FLUSH, DefaultFlushEventListener.class, new CheckedFlush());
    replace(
        registry,
        EventType.AUTO_FLUSH,
        DefaultAutoFlushEventListener.class,
        new CheckedFlush.Automatic());
    replace(registry, EventType.MERGE, DefaultMergeEventListener.class, new MergeListener(guard));
    replace(registry, EventType.DELETE, DefaultDeleteEventListener.class, new OpenDeletes(guard));
    registry.getEventListenerGroup(EventType.POST_LOAD).prependListener(new ReferenceVeil(guard));
    WriteListener writes = new WriteListener(guard);
    registry.getEventListenerGroup(EventType.FLUSH_ENTITY).appendListener(writes);
    registry.getEventListenerGroup(EventType.PRE_INSERT).prependListener(writes);
    registry.getEventListenerGroup(EventType.POST_INSERT).prependListener(writes);
    registry.getEventListenerGroup(EventType.PRE_UPDATE).prependListener(writes);
    registry.getEventListenerGroup(EventType.POST_UPDATE).prependListener(writes);
    registry.getEventListenerGroup(EventType.PRE_DELETE).prependListener(writes);

    registry.getEventListenerGroup(EventType.PRE_UPSERT).prependListener(writes);
    registry.getEventListenerGroup(EventType.POST_UPSERT).prependListener(writes);
    registry.getEventListenerGroup(EventType.REPLICATE).prependListener(writes);
    UnknownEvents.refuse(registry, EventType.values());
  }

  private static <L> void replace(
      EventListenerRegistry registry,
      EventType<L> type,
      Class<? extends L> standard,
      L replacement) {
    List<L> listeners = listeners(registry, type);
    EventListenerGroup<L> group = registry.getEventListenerGroup(type);
    group.clearListeners();
    listeners.forEach(
        listener -> group.appendListener(listener.getClass() == standard ? replacement : listener));
  }

  static <L> List<L> listeners(EventListenerRegistry registry, EventType<L> type) {
    List<L> listeners = new ArrayList<>();
    registry
        .getEventListenerGroup(type)
        .fireEventOnEachListener(listeners, (listener, list) -> list.add(listener));
    return listeners;
  }

  @SuppressWarnings("serial") // Observers are Serializable in name only.
  private record Start(Guard guard, Runnable restoreMappings) implements SessionFactoryObserver {

    @Override
    public void sessionFactoryCreated(SessionFactory created) {
      restoreMappings.run();
      if (guard.isActive()) {
        ReplacedHooks.refuse(guard.factory());
      }
      guard.start();
      Audit.start(guard);
    }

    @Override
    public void sessionFactoryClosed(SessionFactory closed) {
      Audit.stop(guard);
    }
  }
}
