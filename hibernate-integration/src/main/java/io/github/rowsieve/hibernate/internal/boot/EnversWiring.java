package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.EnversHooks;
import java.util.Map;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;

/** Marks the time in which Envers records changes, since its own reads and writes need no right. */
final class EnversWiring {
  private EnversWiring() {}

  /** Once all integrators have added their listeners. */
  static void install(SessionFactoryImplementor factory) {
    EnversHooks.aroundWrites(
        factory.getServiceRegistry(),
        writes ->
            Scopes.current()
                .call(
                    Scope.recordingHistory(),
                    () -> {
                      writes.run();
                      return true;
                    }));
    EventListenerRegistry registry = factory.getEventListenerRegistry();
    surround(registry, EventType.POST_INSERT, "onPostInsert");
    surround(registry, EventType.POST_UPDATE, "onPostUpdate");
    surround(registry, EventType.POST_DELETE, "onPostDelete");
    surround(registry, EventType.POST_COLLECTION_RECREATE, "onPostRecreateCollection");
    surround(registry, EventType.PRE_COLLECTION_UPDATE, "onPreUpdateCollection");
    surround(registry, EventType.PRE_COLLECTION_REMOVE, "onPreRemoveCollection");
  }

  @SuppressWarnings("NullAway") // It does not follow nullable type arguments.
  private static <L> void surround(
      EventListenerRegistry registry, EventType<L> type, String method) {
    Forwarding.Replacement inScope =
        (arguments, original) -> Scopes.current().call(Scope.recordingHistory(), original::get);
    Listeners.map(
        registry,
        type,
        listener ->
            EnversHooks.isListener(listener)
                ? Forwarding.wrap(type.baseListenerInterface(), listener, Map.of(method, inScope))
                : listener);
  }
}
