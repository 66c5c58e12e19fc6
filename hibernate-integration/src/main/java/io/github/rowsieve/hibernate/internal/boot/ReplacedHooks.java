package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.load.ReadListener;
import io.github.rowsieve.hibernate.internal.query.GuardedHqlTranslator;
import io.github.rowsieve.hibernate.internal.query.GuardedSqmTranslators;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import io.github.rowsieve.hibernate.internal.write.CheckedFlush;
import io.github.rowsieve.hibernate.internal.write.WriteListener;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.cfg.QuerySettings;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;
import org.hibernate.persister.spi.PersisterFactory;

/** Another extension may have taken one of the same hooks, which would leave rows unguarded. */
final class ReplacedHooks {
  private ReplacedHooks() {}

  static void refuse(SessionFactoryImplementor factory) {
    EventListenerRegistry registry = factory.getEventListenerRegistry();
    Map<String, Boolean> hooks = new LinkedHashMap<>();
    hooks.put("the service JdbcServices", factory.getJdbcServices() instanceof GuardedJdbcServices);
    hooks.put(
        "the service PersisterFactory",
        factory.getServiceRegistry().getService(PersisterFactory.class)
            instanceof GuardedPersisters);
    hooks.put(
        "the setting " + QuerySettings.SEMANTIC_QUERY_PRODUCER,
        factory.getQueryEngine().getHqlTranslator() instanceof GuardedHqlTranslator);
    hooks.put(
        "the setting " + QuerySettings.SEMANTIC_QUERY_TRANSLATOR,
        factory.getQueryEngine().getSqmTranslatorFactory() instanceof GuardedSqmTranslators);
    hooks.put("the load listener", isOnly(registry, EventType.LOAD, ReadListener.class));
    hooks.put("the flush listener", isOnly(registry, EventType.FLUSH, CheckedFlush.class));
    hooks.put(
        "the auto-flush listener",
        isOnly(registry, EventType.AUTO_FLUSH, CheckedFlush.Automatic.class));
    for (EventType<?> type :
        List.of(
            EventType.PRE_INSERT,
            EventType.POST_INSERT,
            EventType.PRE_UPDATE,
            EventType.POST_UPDATE,
            EventType.PRE_DELETE,
            EventType.PRE_UPSERT,
            EventType.POST_UPSERT)) {
      hooks.put(
          "the " + type.eventName() + " listener",
          Listeners.of(registry, type).stream().anyMatch(WriteListener.class::isInstance));
    }
    hooks.values().removeIf(inPlace -> inPlace);
    if (!hooks.isEmpty()) {
      throw new IllegalStateException(
          "RowSieve cannot guard this persistence unit, because something else has replaced "
              + String.join(" and ", hooks.keySet())
              + ". Under Quarkus, which builds its own services, add the extension rowsieve-quarkus.");
    }
  }

  private static boolean isOnly(EventListenerRegistry registry, EventType<?> type, Class<?> ours) {
    return Listeners.of(registry, type).stream()
        .filter(StandardListeners.classOf(type)::isInstance)
        .map(Object::getClass)
        .toList()
        .equals(List.of(ours));
  }
}
