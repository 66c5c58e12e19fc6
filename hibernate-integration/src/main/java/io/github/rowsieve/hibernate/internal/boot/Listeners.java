package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.load.ReadListener;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.result.ForbiddenManagedObjects;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import io.github.rowsieve.hibernate.internal.write.CheckedFlush;
import io.github.rowsieve.hibernate.internal.write.DeleteListener;
import io.github.rowsieve.hibernate.internal.write.MergeListener;
import io.github.rowsieve.hibernate.internal.write.WriteListener;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;

/** Puts the guards' event listeners in place. */
final class Listeners {
  private Listeners() {}

  @SuppressWarnings({"deprecation", "removal"}) // Applications can still call replicate.
  static void install(EventListenerRegistry registry, Guard guard) {
    ReadListener reads = new ReadListener(guard);
    replace(registry, EventType.LOAD, reads);
    registry.getEventListenerGroup(EventType.LOCK).prependListener(reads);
    registry.getEventListenerGroup(EventType.INIT_COLLECTION).prependListener(reads);
    replace(registry, EventType.FLUSH, new CheckedFlush());
    replace(registry, EventType.AUTO_FLUSH, new CheckedFlush.Automatic());
    replace(registry, EventType.MERGE, new MergeListener(guard));
    replace(registry, EventType.DELETE, new DeleteListener(guard));
    registry
        .getEventListenerGroup(EventType.POST_LOAD)
        .prependListener(new ForbiddenManagedObjects(guard));
    WriteListener writes = new WriteListener(guard);
    registry.getEventListenerGroup(EventType.FLUSH_ENTITY).appendListener(writes);
    registry.getEventListenerGroup(EventType.PRE_INSERT).appendListener(writes);
    registry.getEventListenerGroup(EventType.POST_INSERT).prependListener(writes);
    registry.getEventListenerGroup(EventType.PRE_UPDATE).appendListener(writes);
    registry.getEventListenerGroup(EventType.POST_UPDATE).prependListener(writes);
    registry.getEventListenerGroup(EventType.PRE_DELETE).appendListener(writes);

    registry.getEventListenerGroup(EventType.PRE_UPSERT).appendListener(writes);
    registry.getEventListenerGroup(EventType.POST_UPSERT).prependListener(writes);
    registry.getEventListenerGroup(EventType.REPLICATE).prependListener(writes);
    UnknownEvents.refuse(registry, EventType.values());
  }

  /** Once all integrators have added their listeners. */
  static void surroundValidation(Guard guard) {
    Stream.of(
            EventType.PRE_UPDATE,
            EventType.PRE_UPSERT,
            EventType.PRE_DELETE,
            EventType.PRE_COLLECTION_UPDATE)
        .forEach(type -> surroundValidation(guard, type));
  }

  private static <L> void surroundValidation(Guard guard, EventType<L> type) {
    // By name, since the class does not load without Bean Validation.
    map(
        guard.factory().getEventListenerRegistry(),
        type,
        listener ->
            listener
                    .getClass()
                    .getName()
                    .equals("org.hibernate.boot.beanvalidation.BeanValidationEventListener")
                ? type.baseListenerInterface().cast(new MaskedValidation(listener, guard))
                : listener);
  }

  private static <L> void replace(
      EventListenerRegistry registry, EventType<L> type, L replacement) {
    map(
        registry,
        type,
        listener ->
            listener.getClass() == StandardListeners.classOf(type) ? replacement : listener);
  }

  static <L> void map(EventListenerRegistry registry, EventType<L> type, UnaryOperator<L> change) {
    List<L> listeners = of(registry, type);
    EventListenerGroup<L> group = registry.getEventListenerGroup(type);
    group.clearListeners();
    listeners.forEach(listener -> group.appendListener(change.apply(listener)));
  }

  static <L> List<L> of(EventListenerRegistry registry, EventType<L> type) {
    List<L> listeners = new ArrayList<>();
    registry
        .getEventListenerGroup(type)
        .fireEventOnEachListener(listeners, (listener, list) -> list.add(listener));
    return listeners;
  }
}
