package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.Set;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;

/**
 * Refuses the kinds of session operation that a later Hibernate adds, outside a privileged scope.
 */
final class UnknownEvents {
  /** By the names of their listeners, less the common ending. */
  private static final Set<String> KNOWN =
      Set.of(
          "Load",
          "InitializeCollection",
          "Persist",
          "Merge",
          "Delete",
          "Replicate",
          "Flush",
          "AutoFlush",
          "PreFlush",
          "DirtyCheck",
          "FlushEntity",
          "Clear",
          "Evict",
          "Lock",
          "Refresh",
          "PreLoad",
          "PreDelete",
          "PreUpdate",
          "PreInsert",
          "PreUpsert",
          "PostLoad",
          "PostDelete",
          "PostUpdate",
          "PostInsert",
          "PostUpsert",
          "PreCollectionRecreate",
          "PreCollectionRemove",
          "PreCollectionUpdate",
          "PostCollectionRecreate",
          "PostCollectionRemove",
          "PostCollectionUpdate");

  private UnknownEvents() {}

  static void refuse(EventListenerRegistry registry, Collection<EventType<?>> types) {
    types.stream()
        .filter(
            type ->
                !KNOWN.contains(
                    type.baseListenerInterface().getSimpleName().replace("EventListener", "")))
        .forEach(type -> refuse(registry, type));
  }

  private static <L> void refuse(EventListenerRegistry registry, EventType<L> type) {
    Class<L> listener = type.baseListenerInterface();
    Object standIn = new Object();
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getDeclaringClass() == Object.class) {
            return method.invoke(standIn, arguments);
          } else if (!Scopes.current().isPrivileged()) {
            throw new AccessViolationException(
                "Access denied: RowSieve has not been shown to guard Hibernate's operation '"
                    + type.eventName()
                    + "'. Use it in a privileged block.");
          }
          return method.getReturnType() == boolean.class ? false : null;
        };
    registry
        .getEventListenerGroup(type)
        .prependListener(
            listener.cast(
                Proxy.newProxyInstance(
                    listener.getClassLoader(), new Class<?>[] {listener}, handler)));
  }
}
