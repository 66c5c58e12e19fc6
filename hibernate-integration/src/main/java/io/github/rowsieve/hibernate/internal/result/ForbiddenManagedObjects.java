package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.hibernate.internal.access.RecentLoads;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.event.spi.PostLoadEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.results.graph.InitializerData;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a newly loaded owner from leading to a forbidden object that is in the session because a
 * privileged block, or an earlier user, loaded it. The owner gets a proxy that throws when read.
 *
 * <p>That happens where Hibernate resolves the reference, so it holds wherever the reference
 * stands, and the owner's snapshot has the same proxy.
 */
public final class ForbiddenManagedObjects implements PostLoadEventListener {
  private final Guard guard;

  public ForbiddenManagedObjects(Guard guard) {
    this.guard = guard;
  }

  static EntityInitializer<?> around(EntityInitializer<?> reference) {
    Forwarding.Replacement resolved =
        (arguments, original) -> {
          RowProcessingState row =
              arguments[0] instanceof InitializerData data
                  ? data.getRowProcessingState()
                  : (RowProcessingState) arguments[0];
          return proxyIfForbidden(original.get(), SessionAccess.of(row.getSession()));
        };
    return Forwarding.wrap(
        EntityInitializer.class, reference, Map.of("getResolvedInstance", resolved));
  }

  /** What a reference to the object is to hold. */
  public static @Nullable Object proxyIfForbidden(@Nullable Object target, SessionAccess session) {
    if (target == null
        || !ManagedRows.of(session).holdsRowsOfOthers()
        || !Hibernate.isInitialized(target)) {
      return target;
    }
    EntityEntry entry =
        session.session().getPersistenceContextInternal().getEntry(Hibernate.unproxy(target));
    Object standIn =
        entry == null
            ? null
            : ManagedRows.of(session)
                .standInFor(entry, () -> ForbiddenReferences.besideManaged(entry, session));
    return standIn == null ? target : standIn;
  }

  /**
   * An owner from the cache finds an object by its unique key with neither a statement nor an
   * event.
   */
  @Override
  public void onPostLoad(PostLoadEvent event) {
    SessionAccess session = SessionAccess.of(event.getSession());
    RecentLoads recent = session.recentLoads();
    if (recent != null) {
      recent.add(event.getEntity());
    }
    EntityPersister owner = event.getPersister();
    if (!owner.canReadFromCache() || !ManagedRows.of(session).holdsRowsOfOthers()) {
      return;
    }
    Object[] snapshot =
        event
            .getSession()
            .getPersistenceContextInternal()
            .getEntry(event.getEntity())
            .getLoadedState();
    owner.forEachAttributeMapping(
        attribute -> {
          if (guard.guardsTargetOf(attribute) && !Model.holdsTargetId(attribute)) {
            Object target = attribute.getValue(event.getEntity());
            Object shown = proxyIfForbidden(target, session);
            if (shown != target) {
              attribute.setValue(event.getEntity(), shown);
              if (snapshot != null) {
                snapshot[attribute.getStateArrayPosition()] = shown;
              }
            }
          }
        });
  }
}
